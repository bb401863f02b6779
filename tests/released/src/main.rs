//! Decodes a Chapter 10 recording or a raw stream. See `--help`.

fn main() -> std::process::ExitCode {
    jet_decoder::program().run()
}
