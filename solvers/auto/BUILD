# The default solver, which shares a run's calls among the searches below.

load("//tools/build:defs.bzl", "stratopt_folder", "stratopt_library", "stratopt_test")

package(default_visibility = ["//solvers/auto:__subpackages__"])

stratopt_library(
    name = "auto",
    visibility = ["//visibility:public"],
    deps = [
        ":options",
        ":scheduler",
        "//solvers:solver",
    ],
)

stratopt_library(
    name = "options",
    header_only = True,
    visibility = ["//visibility:public"],
)

stratopt_folder(
    name = "scheduler",
    exclude = [
        "auto",
        "options",
    ],
    visibility = ["//benchmarks:__subpackages__"],
    deps = [
        ":options",
        "//solvers:solver",
        "//solvers/auto/common",
        "//solvers/auto/global",
        "//solvers/auto/race",
        "//solvers/auto/settings",
        "//solvers/auto/subproblem",
        "//solvers/run:search",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_test(
    name = "auto_test",
    size = "medium",
    timeout = "long",
    deps = [
        ":auto",
        "//solvers:testing",
    ],
)

stratopt_test(
    name = "hard_inputs_test",
    size = "medium",
    deps = [
        ":auto",
        "//solvers/auto/common:testing",
    ],
)

stratopt_test(
    name = "scheduler_test",
    size = "medium",
    deps = [
        ":auto",
        "//solvers/auto/common:testing",
    ],
)

stratopt_test(
    name = "constrained_test",
    size = "medium",
    deps = [
        ":auto",
        "//solvers:testing",
    ],
)
