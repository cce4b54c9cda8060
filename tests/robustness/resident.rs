//! Under `--memory`, the command's resident size stays near the cap.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

const CAP_MB: usize = 100;

/// The reply of a dialogue to `script`, and the most megabytes that the process has had by then.
fn reply_and_peak(flags: &[&str], script: &str) -> (String, usize) {
    let mut child = Command::new(env!("CARGO_BIN_EXE_presburger"))
        .args(["-in", "--memory", &CAP_MB.to_string()])
        .args(flags)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    writeln!(child.stdin.as_ref().unwrap(), "{script}").unwrap();
    let reply = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    child.wait().unwrap();
    (reply, peak.trim_end_matches("kB").trim().parse::<usize>().unwrap() / 1024)
}

#[test]
fn an_answer_that_cannot_fit_is_given_up_near_the_cap() {
    let script = "(declare-const a Int) (declare-const b Int) (get-qe (exists ((x Int)) \
        (and (<= a (* 1000003 x)) (<= (* 1000033 x) b) (= (mod (+ x a) 1000037) 5))))";
    let (reply, peak) = reply_and_peak(&["--method", "cooper"], script);
    assert!(reply.contains("memory"), "{reply}");
    assert!(10 * peak <= 13 * CAP_MB, "{peak} MB");
}
