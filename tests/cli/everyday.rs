//! Starting out, help, colours, pipes, and output that must not harm anything.

use crate::support::{FANO, Sandbox};

#[test]
fn a_new_scenario_works_with_each_command_and_is_never_overwritten() {
    let sandbox = Sandbox::new();
    sandbox
        .run("dress new first.toml && dress run first.toml && dress explore first.toml --runs 50")
        .exits(0);
    sandbox
        .run("dress durability first.toml --set durability.lifetimes=3000 --save losses")
        .exits(0)
        .prints("95% interval");
    sandbox.run("dress run losses").exits(1).prints("The file was lost");
    sandbox.write("mine.toml", "mine");
    sandbox.run("dress new mine.toml").refuses("exists already");
    assert_eq!(sandbox.read("mine.toml"), "mine");
}

#[test]
fn each_command_has_an_example_a_completion_and_a_part_of_the_man_page() {
    let sandbox = Sandbox::new();
    let help = sandbox.run("dress --help").exits(0).stdout;
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let commands: Vec<&str> = listed
        .filter_map(|line| line.split_whitespace().next())
        .filter(|name| *name != "help")
        .collect();
    assert!(commands.len() >= 14, "{commands:?}");
    for command in commands {
        sandbox
            .run(&format!("dress {command} --help"))
            .exits(0)
            .prints("Example")
            .prints(&format!("\n  dress {command}"));
        sandbox.run("dress completions fish").exits(0).prints(&format!("-a \"{command}\""));
        sandbox.run("dress man").exits(0).prints(&format!(".SS \"dress {command}\""));
    }
    sandbox.run("dress schema").exits(0).prints("\"every_failure\"");
}

#[test]
fn colour_is_for_terminals_and_those_who_ask() {
    let sandbox = Sandbox::new();
    let has_colour = |line: &str| sandbox.run(line).exits(0).stdout.contains('\x1b');
    assert!(!has_colour("dress run scenarios/fano.toml"));
    assert!(has_colour("dress run scenarios/fano.toml --color always"));
    assert!(has_colour("CLICOLOR_FORCE=1 dress run scenarios/fano.toml"));
    assert!(!has_colour("CLICOLOR_FORCE=1 NO_COLOR=1 dress run scenarios/fano.toml"));
    assert!(!has_colour("CLICOLOR_FORCE=1 dress --color never --help"));
    assert!(!has_colour(
        "dress run scenarios/fano.toml --color always --output out.txt && cat out.txt"
    ));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    for line in [
        "repair-table projective:q=7 --failures 4 --format json",
        "placement projective:q=64 --format csv",
    ] {
        let ran = Sandbox::new().run(&format!("{{ dress {line}; echo $? >&2; }} | head -c 10"));
        assert_eq!((ran.stdout.len(), &*ran.stderr), (10, "0\n"));
    }
}

#[test]
fn an_input_is_never_overwritten() {
    let sandbox = Sandbox::new();
    sandbox.write("nodes.txt", "1 2 3\n3 4 5\n");
    sandbox.run("ln -s scenarios/trace.toml link").exits(0);
    let lines = [
        "run scenarios/trace.toml --report link",
        "run scenarios --output scenarios/traces/../traces/synthetic.csv",
        "run scenarios/fano.toml --data nodes.txt --report nodes.txt",
        "run scenarios/fano.toml --data - --output nodes.txt < nodes.txt",
        "analyze blocks:nodes.txt --report ./nodes.txt",
    ];
    for line in lines {
        sandbox.run(&format!("dress {line}")).refuses("is an input");
    }
    sandbox
        .run("mkdir out; dress run scenarios/fano.toml --out out --output out/recovered")
        .refuses("the recovered data");
    sandbox
        .run("dress run scenarios/fano.toml --report nowhere/page.html")
        .refuses("nowhere/page.html");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_gives_status_3_and_leaves_no_part_of_a_file() {
    let sandbox = Sandbox::new();
    sandbox.run("dress run scenarios/fano.toml > /dev/full").exits(3).notes("No space");
    sandbox.write("work/page.html", "the old page");
    // A limit on the size of files fails a write as a full disk does.
    for output in ["--report work/page.html", "--out work/out"] {
        sandbox
            .run(&format!("trap '' XFSZ; ulimit -f 4; dress run scenarios/fano.toml {output}"))
            .exits(3);
        assert_eq!(
            (sandbox.list("work"), sandbox.read("work/page.html")),
            (vec!["page.html".into()], "the old page".into())
        );
    }
}

#[test]
fn a_hostile_name_stays_text() {
    let sandbox = Sandbox::new();
    let rest = "failures.lifetime = 'afr:rate=2%'\nrepair.duration = 'exponential:mean=1d'\nstep = [{ fail = [1] }]";
    sandbox.write("odd.toml", format!("name = \"=1+1 <script>\\u001b[2J\"\n{rest}\n{FANO}"));
    for command in ["run", "durability"] {
        sandbox
            .run(&format!("dress {command} odd.toml --format csv --report page.html"))
            .exits(0)
            .prints("\n'=1+1 <script>");
        let page = sandbox.read("page.html");
        assert!(page.contains("=1+1 &lt;script&gt;") && !page.contains("1 <script>"));
        assert!(
            !sandbox
                .run(&format!("dress {command} odd.toml --color always"))
                .stdout
                .contains("\x1b[2J")
        );
    }
    let xml = sandbox.run("dress run odd.toml --format junit").prints("=1+1 &lt;script&gt;").stdout;
    assert!(!xml.contains("<script") && !xml.contains('\x1b'));
}
