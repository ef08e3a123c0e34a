fn main() {
    // Python's symbols are found when it loads the module. Some linkers have to be told so.
    pyo3_build_config::add_extension_module_link_args();
}
