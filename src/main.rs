fn main() -> std::process::ExitCode {
    viable::run()
}
