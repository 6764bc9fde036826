load("//tools/build:defs.bzl", "program_test", "stratopt_binary")

package(default_visibility = ["//visibility:public"])

stratopt_binary(
    name = "stratopt",
    # For //tools:dist. The old tag, unlike the new, serves indirect libraries too.
    linkopts = ["-Wl,--disable-new-dtags,-rpath,$$ORIGIN/lib"],
    deps = ["//tools/cli"],
)

stratopt_binary(
    name = "stratopt_mpi",
    deps = [
        "//tools/cli",
        "//tools/mpi:mpi_cluster",
    ],
)

genrule(
    name = "dist",
    srcs = [
        ":stratopt",
        "make_dist.sh",
        "//:manual",
        "//third_party:NOTICES.txt",
    ],
    outs = ["stratopt.tar.gz"],
    cmd = "$(location make_dist.sh) $@ $(location :stratopt) $(location //third_party:NOTICES.txt) $(locations //:manual)",
)

program_test(
    name = "bazelw_test",
    size = "small",
    data = [
        "bazelw",
        "debian_packages.sh",
        "//python:packaging/backend.py",
    ],
    program = "bazelw_test.py",
    visibility = ["//visibility:private"],
)
