fn main() -> std::process::ExitCode {
    landslip_example::main()
}
