fn main() -> std::process::ExitCode {
    landslip_form_seismic::main()
}
