//! Prints the registry of methods for the hosts. `npm run schema` runs this.

fn main() {
    #[cfg(not(target_arch = "wasm32"))]
    print!("{}", gridwright::api::typescript::methods());
}
