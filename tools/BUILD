load("//tools/build:defs.bzl", "stratopt_binary")

package(default_visibility = ["//visibility:public"])

stratopt_binary(
    name = "stratopt",
    # For //tools:dist. The old tag, unlike the new, serves indirect libraries too.
    linkopts = ["-Wl,--disable-new-dtags,-rpath,$$ORIGIN/lib"],
    deps = ["//tools/cli:run"],
)

stratopt_binary(
    name = "stratopt_mpi",
    deps = [
        "//tools/cli:run",
        "//tools/cli:simulator_flags",
        "//tools/mpi:mpi_cluster",
    ],
)

genrule(
    name = "dist",
    srcs = [
        ":stratopt",
        "make_dist.sh",
        "//:manual",
    ],
    outs = ["stratopt.tar.gz"],
    cmd = "$(location make_dist.sh) $@ $(location :stratopt) $(locations //:manual)",
)
