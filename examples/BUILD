load("//tools/build:defs.bzl", "program_test", "stratopt_binary")

stratopt_binary(
    name = "newsvendor",
    deps = ["//solvers:minimize"],
)

program_test(
    name = "examples_test",
    size = "small",
    data = [
        "clinic.py",
        "two_stations.py",
        ":newsvendor",
        "//tools:stratopt",
    ],
    program = "examples_test.py",
)
