//! The `pfgraph` command.

fn main() -> std::process::ExitCode {
    pfgraph::cli::main()
}
