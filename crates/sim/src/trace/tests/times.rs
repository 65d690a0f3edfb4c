use super::*;

/// One failure at each of these times, in a file with semicolons.
fn column(times: &[&str]) -> String {
    times.iter().map(|time| format!("{time};1;fail\n")).collect()
}

#[track_caller]
fn seconds(times: &[&str], spec: &TraceSpec) -> Vec<f64> {
    events_with(&column(times), spec).into_iter().map(|(at, ..)| at).collect()
}

#[test]
fn the_decimal_mark_is_one_for_the_file() {
    assert_eq!(seconds(&["1,500"], &plain()), [1.5]);
    assert_eq!(seconds(&["1.500"], &plain()), [1.5]);
    assert_eq!(
        seconds(&["2,5", "1.500", "1 600,5", "1,5 h"], &plain()),
        [2.5, 1500.0, 1600.5, 5400.0]
    );
    assert_eq!(seconds(&["2.5", "1,500", "1,000,000"], &plain()), [2.5, 1500.0, 1e6]);
    assert_refused(&column(&["1,2,3.5"]), &plain(), Some(1), "as a number");
    assert_refused(&column(&["1 2"]), &plain(), Some(1), "as a number");
}

#[test]
fn calendar_times_count_from_the_earliest() {
    // 2024 is a leap year, so these are 15 days and 3 hours apart.
    let spellings = [
        ["2024-03-01 13:30:00", "2024-02-15 10:30:00"],
        ["2024-03-01T15:30:00.000+02:00", "2024-02-15T10:30Z"],
        ["2024-03-01 08:30 -0500", "2024-02-15 10:30:00 UTC"],
        ["2024/03/01 3:00", "2024/02/15"],
        ["01.03.2024 13:30", "15.02.2024 10:30"],
        ["3/1/2024 3:00 AM", "2/15/2024 12:00 AM"],
        ["Fri, 1 Mar 2024 13:30:00 GMT", "February 15, 2024 10:30 am GMT"],
        ["1-Mar-24 1:30 PM", "15-Feb-24 10:30"],
    ];
    for times in spellings {
        assert_eq!(seconds(&times, &plain()), [0.0, 15.0 * 86_400.0 + 10_800.0], "{times:?}");
    }
    assert_refused(&column(&["2023-02-29"]), &plain(), Some(1), "which 2023 does not have");
    assert_refused(&column(&["2024-01-01 25:00"]), &plain(), Some(1), "calendar time");
    assert_refused(&column(&["2024-01-01 10:00 CST"]), &plain(), Some(1), "calendar time");
    assert_refused(
        &column(&["2024-01-01 10:00Z", "2024-01-01 10:00"]),
        &plain(),
        Some(2),
        "time zone",
    );
    assert_refused(&column(&["13/01/2024", "01/13/2024"]), &plain(), Some(2), "month 13");
}

#[test]
fn a_date_with_two_readings_needs_the_scenario_to_choose() {
    for times in [["01/02/2024", "02/02/2024"], ["01/02/24", "02/02/24"]] {
        assert_refused(&column(&times), &plain(), Some(1), "day first or month first");
        let days = |order| {
            seconds(&times, &TraceSpec { dates: Some(Dates::Ordered(order)), ..plain() })[1]
                / 86_400.0
        };
        assert_eq!((days(DateOrder::DayFirst), days(DateOrder::MonthFirst)), (1.0, 31.0));
    }
}

#[test]
fn spans_with_days_are_read_as_their_programs_mean_them() {
    let spellings = [
        "1.02:03:04.5",
        "1.02:03:04,5000000",
        "1:02:03:04.5",
        "1-02:03:04.5",
        "01-02:03:04.5",
        "1 days 02:03:04.500000",
        "1 day, 2:03:04.500000",
        "1d 02:03:04.5",
        "26:03:04.5",
        "P1DT2H3M4.5S",
        "26h3m4.5s",
        "1d 2h 3min 4.5s",
        "1d 2H 3M 4.5S",
        "1 day, 2 hours, 3 minutes, 4.5 seconds",
    ];
    for span in spellings {
        assert_eq!(seconds(&["00:00:01", span], &plain()), [1.0, 93_784.5], "{span}");
    }
    assert_eq!(seconds(&["1 days", "1-01:30"], &plain()), [86_400.0, 91_800.0]);
    for span in ["1.24:00:00", "1-00:60:00", "1.5-00:00:00", "1.06:00", "3 weeks 01:00:00"] {
        assert_refused(&column(&["0", span]), &plain(), Some(2), "not hours, minutes and seconds");
    }
    for span in ["P1M", "-1 days +23:00:00", "-1.00:00:00"] {
        assert_refused(&column(&["0", span]), &plain(), Some(2), "cannot read");
    }
}

#[test]
fn two_parts_are_minutes_and_seconds_only_among_slurms_spans() {
    let squeue = ["0:05", "12:30", "1:00:00", "1-00:00:00"];
    assert_eq!(seconds(&squeue, &plain()), [5.0, 750.0, 3600.0, 86_400.0]);
    assert!(notices(&column(&squeue), &plain()).contains("`0:05` is read as minutes and seconds"));
    assert_refused(&column(&squeue[..3]), &plain(), Some(1), "not hours, minutes and seconds");
    assert_refused(&column(&["1-06"]), &plain(), Some(1), "cannot read `1-06` as a time");
}

#[test]
fn the_basic_form_of_iso_8601_needs_no_key() {
    let spellings = [
        ["20240229T230000Z", "20240301T013000+0100"],
        ["20240229T2300", "20240301T003000.000"],
        ["20240229T23Z", "20240229T1930-05"],
        ["20240229 23:00", "20240301_003000"],
        ["2024-02-29T230000Z", "2024-03-01 01:30:00 +0100 CET"],
    ];
    for times in spellings {
        assert_eq!(seconds(&times, &plain()), [0.0, 5400.0], "{times:?}");
    }
    assert_refused(&column(&["20240301T250000"]), &plain(), Some(1), "calendar time");
}

#[test]
fn bare_numbers_are_calendar_times_if_the_scenario_says_so() {
    let spec =
        |dates, unit| TraceSpec { dates: Some(dates), unit: Time::unit(unit).ok(), ..plain() };
    let (unix, compact) = (spec(Dates::Unix, ""), spec(Dates::Compact, ""));
    assert_eq!(seconds(&["1709251260.5", "1.7092512e9"], &unix), [0.0, 60.5]);
    assert_eq!(seconds(&["1709251200", "2024-03-01T00:01Z"], &unix), [0.0, 60.0]);
    let nanos = ["1709251200000000001", "1709251200000000003"];
    assert_eq!(seconds(&nanos, &spec(Dates::Unix, "ns")), [0.0, 2e-9]);
    assert_refused(&column(&nanos[..1]), &spec(Dates::Unix, "us"), Some(1), "after the year 9999");
    assert!(notices("1709251200,1,fail", &spec(Dates::Unix, "ms")).contains("unit = \"s\""));

    let dates = ["20240228", "20240301.0", "202403010001", "20240301000101"];
    assert_eq!(seconds(&dates, &compact), [0.0, 172_800.0, 172_860.0, 172_861.0]);
    assert_eq!(seconds(&["20240301", "2024030102"], &compact), [0.0, 7200.0]);
    assert_refused(&column(&["20230229"]), &compact, Some(1), "which 2023 does not have");
    assert_refused(&column(&["240301"]), &compact, Some(1), "calendar time");
}

#[test]
fn bare_numbers_that_look_like_dates_get_the_key_in_a_notice() {
    let notice = |times: &[&str]| notices(&column(times), &plain());
    assert!(notice(&["20240228", "20240301"]).contains("`dates = \"yyyymmdd\"`"));
    assert!(
        notice(&["1000000000000", "1700000000000"]).contains("`dates = \"unix\", unit = \"ms\"`")
    );
    assert_eq!(notice(&["0", "20240301", "1700000000"]), "");
}

#[test]
fn times_as_logs_and_schedulers_print_them() {
    let a_day_and_an_hour_apart = [
        ["Fri Mar  1 10:30:00 2024", "Sat Mar  2 11:30:00 2024"],
        ["Fri Mar  1 10:30:00 UTC 2024", "Sat Mar 02 12:30:00 +0100 2024"],
        ["01/Mar/2024:10:30:00 +0000", "02/Mar/2024:11:30:00 +0000"],
        ["March 1, 2024 at 10:30 AM", "Mar 2, 2024 @ 11:30:00.000"],
        ["0+00:00:00", "1+01:00:00"],
        ["00:00:00", "1 01:00:00"],
    ];
    for [first, second] in a_day_and_an_hour_apart {
        let events = events_with(&format!("{first}|1|fail\n{second}|2|fail"), &plain());
        assert_eq!(events, [(0.0, 1, Fail), (90_000.0, 2, Fail)], "{first}");
    }
    assert_refused("1 25:00:00,1,fail", &plain(), Some(1), "not hours, minutes and seconds");
}
