//! A real Slurm of one node on 127.0.0.1, with all its files in one folder. It touches no other Slurm or MUNGE.

use std::{
    fs::{self, File},
    net::{TcpListener, ToSocketAddrs},
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    time::{Duration, Instant},
};

use anyhow::{Context, Result, bail, ensure};

use crate::support::command::output;

/// The longest wait for a daemon to start or stop, and for a job.
const DAEMON_PATIENCE: Duration = Duration::from_secs(30);
const JOB_PATIENCE: Duration = Duration::from_secs(600);

/// Dropping it cancels its jobs and stops its daemons.
pub struct Slurm {
    home: PathBuf,
    /// In the order of starting.
    daemons: Vec<(&'static str, Child)>,
}

/// Polls until `done` holds.
fn wait(patience: Duration, what: &str, mut done: impl FnMut() -> Result<bool>) -> Result<()> {
    let start = Instant::now();
    while !done()? {
        ensure!(start.elapsed() < patience, "waited {} seconds for {what}", patience.as_secs());
        std::thread::sleep(Duration::from_millis(100));
    }
    Ok(())
}

/// Slurm listens on every address, or on that of the host's name. So that must be a loopback one, or else the daemons
/// get a name of their own. Returns the name, and the words that start a program under it.
fn loopback_name() -> Result<(String, &'static [&'static str])> {
    const RENAMED: &[&str] = &["unshare", "--uts", "sh", "-c", "hostname localhost && exec \"$@\"", "sh"];
    let name = output(Command::new("hostname").arg("-s"))?.trim().to_string();
    let addresses: Vec<_> =
        (&*name, 0).to_socket_addrs().into_iter().flatten().filter(|at| at.is_ipv4()).collect();
    if !addresses.is_empty() && addresses.iter().all(|at| at.ip() == std::net::Ipv4Addr::LOCALHOST) {
        return Ok((name, &["env"]));
    }
    output(Command::new(RENAMED[0]).args(&RENAMED[1..]).arg("true")).with_context(|| {
        format!(
            "Slurm would listen beyond 127.0.0.1, since the host's name {name} is not that address, and only root can \
             give it another"
        )
    })?;
    Ok(("localhost".into(), RENAMED))
}

fn configuration(home: &Path, host: &str) -> Result<String> {
    let listeners = [TcpListener::bind("127.0.0.1:0")?, TcpListener::bind("127.0.0.1:0")?];
    let [controller, node] = [listeners[0].local_addr()?.port(), listeners[1].local_addr()?.port()];
    let user = output(Command::new("id").arg("-un"))?;
    let home = home.display();
    let user = user.trim();
    Ok(format!(
        "ClusterName=pfgraph
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={controller}
SlurmdPort={node}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthType=auth/munge
CredType=cred/munge
AuthInfo=socket={home}/munge.socket
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/spool
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/slurmd.pid
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=node NodeHostname={host} NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=node Default=YES State=UP
"
    ))
}

impl Slurm {
    /// `home` is a new folder. Jobs find programs in its `bin` first.
    pub fn start(home: &Path) -> Result<Self> {
        let mut slurm = Self { home: home.into(), daemons: Vec::new() };
        for program in ["munged", "slurmctld", "slurmd"] {
            output(slurm.command(program).arg("-V"))
                .context("this check needs Slurm (Debian: slurm-wlm and munge)")?;
        }
        let (host, launcher) = loopback_name()?;
        ["state", "spool", "bin"].iter().try_for_each(|folder| fs::create_dir_all(home.join(folder)))?;
        // MUNGE wants everyone to be able to reach its socket.
        fs::set_permissions(home, fs::Permissions::from_mode(0o711))?;
        fs::write(home.join("slurm.conf"), configuration(home, &host)?)?;
        let file = |flag: &str, name: &str| format!("--{flag}={}", home.join(name).display());
        output(slurm.command("mungekey").arg("--create").arg(file("keyfile", "munge.key")))?;
        let files = [("socket", "socket"), ("key-file", "key"), ("pid-file", "pid"), ("seed-file", "seed")];
        let flags = files.map(|(flag, ending)| file(flag, &format!("munge.{ending}")));
        slurm.launch(launcher, "munged", &[&["--foreground".into()], &flags[..]].concat())?;
        wait(DAEMON_PATIENCE, "munged", || slurm.check().map(|()| home.join("munge.socket").exists()))?;
        slurm.launch(launcher, "slurmctld", &["-D".into()])?;
        slurm.launch(launcher, "slurmd", &["-D", "-N", "node"].map(String::from))?;
        let ready = wait(DAEMON_PATIENCE, "the node", || {
            slurm.check()?;
            Ok(output(slurm.command("sinfo").args(["-h", "-o", "%t"]))
                .is_ok_and(|state| state.trim() == "idle"))
        });
        ready.with_context(|| format!("Slurm did not start. slurmd said:\n{}", slurm.log("slurmd")))?;
        Ok(slurm)
    }

    /// A program that talks to this Slurm alone, whatever the caller's environment says of another.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        let is_slurm_s = |name: &str| {
            ["SLURM", "SBATCH", "SQUEUE", "SCANCEL", "SINFO"].iter().any(|s| name.starts_with(s))
        };
        for (name, _) in std::env::vars_os().filter(|(name, _)| is_slurm_s(&name.to_string_lossy())) {
            command.env_remove(name);
        }
        let path =
            format!("{}/bin:{}:/usr/sbin", self.home.display(), std::env::var("PATH").unwrap_or_default());
        command.env("SLURM_CONF", self.home.join("slurm.conf")).env("PATH", path).current_dir(&self.home);
        command
    }

    fn launch(&mut self, launcher: &[&str], name: &'static str, flags: &[String]) -> Result<()> {
        let mut command = self.command(launcher[0]);
        let log = File::create(self.home.join(format!("{name}.log")))?;
        command
            .args(&launcher[1..])
            .arg(name)
            .args(flags)
            .stdin(Stdio::null())
            .stdout(log.try_clone()?)
            .stderr(log);
        self.daemons.push((name, command.spawn()?));
        Ok(())
    }

    /// The text of a log in its folder.
    pub fn log(&self, name: &str) -> String {
        fs::read_to_string(self.home.join(format!("{name}.log"))).unwrap_or_default()
    }

    /// Fails if a daemon has ended.
    fn check(&mut self) -> Result<()> {
        for at in 0..self.daemons.len() {
            if let (name, Some(status)) = (self.daemons[at].0, self.daemons[at].1.try_wait()?) {
                bail!("{name} ended with {status}:\n{}", self.log(name));
            }
        }
        Ok(())
    }

    /// Submits an array, and returns its job's number.
    pub fn submit(&self, tasks: &str, line: &str) -> Result<String> {
        let mut command = self.command("sbatch");
        command.args(["--parsable", "--array", tasks]).args(line.split_whitespace());
        Ok(output(&mut command)?.trim().into())
    }

    fn is_idle(&self) -> Result<bool> {
        Ok(output(self.command("squeue").arg("-h"))?.trim().is_empty())
    }

    /// Waits for something that a job is to do.
    pub fn wait_for(&self, what: &str, done: impl Fn() -> bool) -> Result<()> {
        wait(JOB_PATIENCE, what, || {
            ensure!(!self.is_idle()? || done(), "the jobs ended without {what}");
            Ok(done())
        })
    }

    pub fn wait_for_all(&self) -> Result<()> {
        wait(JOB_PATIENCE, "the jobs", || self.is_idle())
    }
}

impl Drop for Slurm {
    fn drop(&mut self) {
        if self.daemons.len() == 3 && self.check().is_ok() {
            let _ = output(self.command("scancel").arg("--partition=all"));
            let _ = wait(DAEMON_PATIENCE, "the jobs", || self.is_idle());
        }
        for (name, mut daemon) in self.daemons.drain(..).rev() {
            // The number of a child that has not been waited for cannot be another process's.
            if let Ok(None) = daemon.try_wait() {
                let _ = output(Command::new("sh").args(["-c", &format!("kill {}", daemon.id())]));
                if wait(DAEMON_PATIENCE, name, || Ok(daemon.try_wait()?.is_some())).is_err() {
                    let _ = daemon.kill().and_then(|()| daemon.wait());
                }
            }
        }
    }
}
