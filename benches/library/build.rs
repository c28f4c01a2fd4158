fn main() {
    println!("cargo::rerun-if-changed=src/loops.cpp");
    println!("cargo::rerun-if-changed=../../include");
    for level in [2, 3] {
        let (mut build, name) = (cc::Build::new(), format!("loops_at_o{level}"));
        build.cpp(true).std("c++17").opt_level(level).warnings_into_errors(true);
        build.include("../../include").define("NAME", &*name).file("src/loops.cpp").compile(&name);
    }
    println!("cargo::rerun-if-changed=src/reads.c");
    let mut build = cc::Build::new();
    build.opt_level(2).warnings_into_errors(true).include("../../include");
    build.file("src/reads.c").compile("reads");
    println!("cargo::rerun-if-changed=src/class.cpp");
    let mut build = cc::Build::new();
    build.cpp(true).std("c++17").opt_level(2).warnings_into_errors(true).include("../../include");
    build.file("src/class.cpp").compile("class");
    println!("cargo::rerun-if-changed=src/merge.cpp");
    let mut build = cc::Build::new();
    build.cpp(true).std("c++17").file("src/merge.cpp").warnings_into_errors(true).compile("merge");
}
