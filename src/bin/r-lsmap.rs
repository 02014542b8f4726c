fn main() -> std::process::ExitCode {
    landslip_lsmap::main()
}
