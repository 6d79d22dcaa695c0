fn main() -> std::process::ExitCode {
    forebay::run_cli()
}
