//! Reports in a real browser. Each test adds a script to the page, which uses it as a reader would.

use serde_json::{Value, json};

use crate::batches::SWEEP;
use crate::support::Sandbox;

const CHROMIUM: &str = "chromium --headless --disable-gpu --disable-quic --no-first-run --disable-sync \
    --disable-background-networking --disable-component-update --window-size=1400,1000 \
    --user-data-dir=profile $([ $(id -u) = 0 ] && echo --no-sandbox)";

const HELPERS: &str = r#"
    const count = (selector) => document.querySelectorAll(selector).length;
    const next = () => document.querySelector(".next").click();
    const lightness = (colour) => colour.match(/\d+/g).slice(0, 3).reduce((sum, part) => sum + part / 765, 0);
"#;

/// What `script` returns on the report of `command`.
fn probe(sandbox: &Sandbox, command: &str, flags: &str, script: &str) -> Value {
    sandbox.run(&format!("dress {command} --report page.html")).exits(0);
    let probe = format!(
        "<script>document.body.textContent = '@@' + JSON.stringify((() => {{ {HELPERS} {script} }})()) + '@@'</script>"
    );
    sandbox.write(
        "page.html",
        sandbox.read("page.html").replace("</body>", &format!("{probe}</body>")),
    );
    let ran = sandbox
        .run(&format!(
            "{CHROMIUM} {flags} --enable-logging=stderr --dump-dom \"file://$PWD/page.html\""
        ))
        .exits(0);
    assert!(!ran.stderr.contains("CONSOLE"), "the page has errors:\n{}", ran.stderr);
    serde_json::from_str(ran.stdout.split("@@").nth(1).unwrap()).unwrap()
}

#[test]
#[ignore = "needs chromium"]
fn a_run_can_be_stepped_through() {
    let script = r#"
        const seen = [];
        do {
            seen.push([count('.copy[data-state="absent"]'), count(".arrow.started"), count('[data-fresh="decoded"]')]);
        } while (count('.next[aria-disabled="false"]') && (next(), true));
        return { copies: count(".copy"), seen, last: document.querySelector(".moment").textContent, charts: count("figure") };"#;
    let found = probe(&Sandbox::new(), "run scenarios/decode.toml", "", script);
    let seen = found["seen"].as_array().unwrap();
    assert_eq!(seen[..3], [json!([0, 0, 0]), json!([9, 0, 0]), json!([9, 10, 0])]);
    assert!(
        seen.iter().filter(|moment| moment[2] == 1).count() == 1
            && seen.last() == Some(&json!([0, 0, 0])),
        "{found}"
    );
    assert!(
        found["copies"] == 21
            && found["charts"] == 2
            && found["last"].as_str().unwrap().contains("All 35 sets")
    );
}

#[test]
#[ignore = "needs chromium"]
fn a_hundred_nodes_fit_the_window_in_dark_mode() {
    let command = "run scenarios/fano.toml --set code.placement=regular:n=100,d=3 --set 'step.2.expect={}' --set 'step.3.expect={}' --set step.3.sample=9";
    let script = r#"
        const grid = document.querySelector(".grid").getBoundingClientRect();
        const ink = (selector) => lightness(getComputedStyle(document.querySelector(selector)).fill);
        return [
            count(".copy"),
            grid.right < innerWidth && grid.height < innerHeight && document.documentElement.scrollWidth <= innerWidth,
            lightness(getComputedStyle(document.body).backgroundColor) < 0.2 && ink(".copy text") > 0.8 && ink("figure text") > 0.8,
        ];"#;
    assert_eq!(
        probe(&Sandbox::new(), command, "--blink-settings=preferredColorScheme=0", script),
        json!([300, true, true])
    );
}

#[test]
#[ignore = "needs chromium"]
fn charts_are_saved_as_svg_that_stands_alone() {
    let script = r#"
        const saved = [];
        HTMLAnchorElement.prototype.click = function () {
            const chart = new DOMParser().parseFromString(decodeURIComponent(this.href.split(",")[1]), "image/svg+xml");
            saved.push([this.download, chart.documentElement instanceof SVGSVGElement, chart.querySelectorAll("path[color]").length > 5]);
        };
        document.querySelectorAll("button.save:not([hidden])").forEach((button) => button.click());
        return saved;"#;
    let sandbox = Sandbox::new();
    sandbox.write("sweep.toml", SWEEP);
    let command = "durability sweep.toml --method plain --set 'name==1+1 <script>boom()</script>'";
    let expected = json!([
        ["loss-against-storage.svg", true, true],
        ["loss-against-repair-traffic.svg", true, true],
        ["loss-against-disk-reads.svg", true, true]
    ]);
    assert_eq!(probe(&sandbox, command, "", script), expected);
    assert_eq!(probe(&sandbox, "analyze td:rho=3,alpha=4", "", script)[0][2], true);
}

#[test]
#[ignore = "needs chromium"]
fn the_picture_of_a_cluster_has_a_column_for_each_rack() {
    let script = r#"
        const cells = [...document.querySelectorAll('[aria-label="Failures by rack"] > rect')];
        const columns = (cells) => new Set(cells.map((cell) => cell.getBoundingClientRect().left)).size;
        const failed = cells.filter((cell) => cell.textContent.endsWith(": 1 failure"));
        const fits = document.documentElement.scrollWidth <= innerWidth;
        return [cells.length, columns(cells), failed.length, columns(failed), fits];"#;
    let found = probe(&Sandbox::new(), "run scenarios/ceph.toml", "", script);
    assert_eq!(found, json!([24, 8, 6, 2, true]));
}

#[test]
#[ignore = "needs chromium"]
fn a_node_that_returns_after_its_timeout_has_its_copies_back() {
    let sandbox = Sandbox::new();
    sandbox.write("trace.csv", "time,node,event\n1h,2,offline\n4h,2,online\n");
    sandbox.write(
        "a.toml",
        "code.placement = 'mbr:n=5,k=3'
        data = { size = 999, per_node = '10 TB' }
        repair = { timeout = '1h', returning = 'kept' }
        failures.trace = 'trace.csv'
        step = [{ simulate = '1d' }]",
    );
    let script = r#"
        const absent = [];
        do {
            absent.push(count('.copy[data-state="absent"]'));
        } while (count('.next[aria-disabled="false"]') && (next(), true));
        return [Math.max(...absent), absent.at(-1)];"#;
    assert_eq!(probe(&sandbox, "run a.toml", "", script), json!([1, 0]));
}
