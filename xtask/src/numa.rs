//! Runs the test `numa` of `ips-testkit` in emulated machines with several nodes.

use crate::tools::{cargo, entry, output, program, run};
use anyhow::{Context, Result, ensure};
use std::fs;

use std::process::{Command, Stdio};

const CPUS: usize = 4;
const NODE_MIB: usize = 384;
const PASSED: &str = "all guest tests passed";

const INIT: &str = r#"#!/busybox sh
/busybox mkdir /bin /proc /sys
/busybox --install -s /bin
export PATH=/bin
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t cgroup2 cgroup2 /sys/fs/cgroup
tests="/numa --ignored --test-threads=1 --nocapture"
(
    set -e
    $tests --skip limited --skip quota
    taskset -c 1,2 $tests limited
    cd /sys/fs/cgroup
    echo +cpu > cgroup.subtree_control
    mkdir two
    echo "200000 100000" > two/cpu.max
    sh -c "echo \$\$ > two/cgroup.procs && exec $tests limited"
    sh -c "echo \$\$ > two/cgroup.procs && exec $tests quota"
    echo "$1"
)
poweroff -f
"#;

fn build_tests() -> Result<String> {
    let mut build = cargo();
    build.args([
        "test",
        "--no-run",
        "--package",
        "ips-testkit",
        "--test",
        "numa",
        "--message-format",
        "json-render-diagnostics",
    ]);
    build
        .args(["--target", "x86_64-unknown-linux-gnu", "--target-dir", "target/numa"])
        .env("RUSTFLAGS", "-Ctarget-feature=+crt-static");
    let executable = |line: &str| {
        Some(
            serde_json::from_str::<serde_json::Value>(line).ok()?["executable"]
                .as_str()?
                .to_owned(),
        )
    };
    output(&mut build)?.lines().find_map(executable).context("cargo built no test")
}

pub fn check() -> Result<()> {
    let qemu = program("qemu-system-x86_64", "qemu-system-x86")?;
    let busybox = program("busybox", "busybox-static")?;
    let kernel = entry("/boot", "vmlinuz", "linux-image-cloud-amd64")?;

    let folder = tempfile::tempdir()?;
    let path = |name: &str| folder.path().join(name);
    fs::copy(build_tests()?, path("numa"))?;
    fs::copy(busybox, path("busybox"))?;
    fs::write(path("init"), INIT.replace("$1", PASSED))?;

    run(Command::new("sh")
        .args([
            "-c",
            "chmod +x init && ls init busybox numa | ./busybox cpio -o -H newc > initramfs",
        ])
        .current_dir(&folder))?;

    for nodes in [2, 4] {
        println!("Booting a guest with {nodes} nodes");
        let mut guest = Command::new("timeout");
        guest
            .arg("600")
            .arg(&qemu)
            .args(["-nographic", "-no-reboot", "-nic", "none", "-cpu", "max"])
            .stdin(Stdio::null());
        guest.args([
            "-smp",
            &format!("{CPUS},sockets={CPUS}"),
            "-m",
            &(nodes * NODE_MIB).to_string(),
        ]);
        for node in 0..nodes {
            let first = node * CPUS / nodes;
            let last = (node + 1) * CPUS / nodes - 1;
            guest.args(["-object", &format!("memory-backend-ram,id=m{node},size={NODE_MIB}M")]);
            guest
                .args(["-numa", &format!("node,nodeid={node},cpus={first}-{last},memdev=m{node}")]);
        }
        guest.arg("-kernel").arg(&kernel).arg("-initrd").arg(path("initramfs"));
        let console = output(guest.args([
            "-append",
            &format!("console=ttyS0 quiet panic=-1 numa_balancing=disable transparent_hugepage=always IPS_NODES={nodes}"),
        ]))?;
        println!("{}", &console[console.find("running ").unwrap_or(0)..]);
        ensure!(console.contains(PASSED), "the tests failed in the guest with {nodes} nodes");
    }
    Ok(())
}
