fn main() -> std::process::ExitCode {
    landslip_slope_stability3d::main()
}
