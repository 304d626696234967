//! Prints the JSON Schema of a study file. `npm run schema` publishes it.

fn main() {
    println!("{:#}", gridwright::formats::study_schema());
}
