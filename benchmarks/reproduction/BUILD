load("//tools/build:defs.bzl", "stratopt_library")

stratopt_library(
    name = "papers",
    srcs = [
        "ha.cc",
        "hao.cc",
        "liang.cc",
    ],
    visibility = ["//benchmarks:__pkg__"],
    deps = [
        ":repeat",
        "//base:option_table",
        "//experiments:experiment",
        "//experiments:metrics",
        "//experiments:variants",
        "//problems:ambulance_square",
        "//problems:facility_location",
        "//problems:quartic",
        "//problems:rosenbrock",
        "//problems:san",
        "//problems:schittkowski",
        "//problems:watson",
        "//reports:comparison_page",
        "//reports:page",
        "//solvers/adadfo",
        "//solvers/baselines:stochastic_approximation",
        "//solvers/baselines:stomads",
        "//solvers/core:thread_pool",
        "//solvers/gdds",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "repeat",
    deps = [
        "//problems:test_problem",
        "//reports:page",
        "//solvers:result",
        "//solvers:run_solver",
        "//solvers:solver",
        "//solvers/core:thread_pool",
        "@abseil-cpp//absl/functional:function_ref",
        "@abseil-cpp//absl/strings",
    ],
)
