fn main() {
    // `include_dir!` does not tell cargo that a file was added to the folder or renamed.
    println!("cargo::rerun-if-changed=installed");
}
