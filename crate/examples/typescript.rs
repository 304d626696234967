//! Prints the TypeScript declarations of the engine's commands. The build runs this.

fn main() {
    #[cfg(not(target_arch = "wasm32"))]
    print!("{}", gridwright::api::typescript::declarations());
}
