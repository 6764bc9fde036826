load("//tools/build:defs.bzl", "script_test", "stratopt_binary")

stratopt_binary(
    name = "newsvendor",
    deps = ["//solvers:minimize"],
)

script_test(
    name = "examples_test",
    size = "small",
    src = "examples_test.py",
    data = [
        "two_stations.py",
        ":newsvendor",
        "//tools:stratopt",
    ],
)
