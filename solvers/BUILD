# The entry points, and the options and results that they share.

load("//tools/build:defs.bzl", "stratopt_library", "stratopt_test")

package(default_visibility = ["//tools/build:above_models"])

stratopt_library(
    name = "minimize",
    visibility = ["//visibility:public"],
    deps = [
        ":options",
        ":result",
        ":run_solver",
        "//problems:problem",
        "//sampling:marginal",
        "//solvers/auto",
        "@abseil-cpp//absl/status:statusor",
    ],
)

stratopt_library(
    name = "run_solver",
    visibility = ["//visibility:public"],
    deps = [
        ":options",
        ":result",
        ":solver",
        "//base:status_macros",
        "//base:text",
        "//problems:problem",
        "//solvers/run",
        "//solvers/run:search",
        "//solvers/settings",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
    ],
)

stratopt_library(
    name = "select",
    visibility = ["//visibility:public"],
    deps = [
        ":options",
        ":result",
        "//base:crc32",
        "//base:status_macros",
        "//base:text",
        "//problems:problem",
        "//solvers/estimation",
        "//solvers/run",
        "//solvers/run:search",
        "//solvers/selection",
        "//solvers/settings",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "frontier",
    visibility = ["//visibility:public"],
    deps = [
        ":options",
        ":result",
        "//base:status_macros",
        "//base:text",
        "//problems:expression",
        "//problems:problem",
        "//solvers/auto/global:surrogate",
        "//solvers/estimation",
        "//solvers/run",
        "//solvers/settings",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "evaluate",
    visibility = ["//visibility:public"],
    deps = [
        ":options",
        ":result",
        "//base:status_macros",
        "//base:text",
        "//problems:problem",
        "//solvers/estimation",
        "//solvers/evaluation",
        "//solvers/run",
        "//solvers/settings",
        "//solvers/space",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "ask_tell",
    visibility = ["//visibility:public"],
    deps = [
        ":options",
        ":result",
        ":run_solver",
        ":solver",
        ":timed_budget",
        "//base:status_macros",
        "//problems:problem",
        "@abseil-cpp//absl/functional:function_ref",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
    ],
)

stratopt_library(
    name = "result",
    visibility = ["//visibility:public"],
)

stratopt_library(
    name = "options",
    header_only = True,
    visibility = ["//visibility:public"],
    deps = [
        ":result",
        "//sampling:sampler",
    ],
)

stratopt_library(
    name = "solver",
    header_only = True,
    visibility = ["//visibility:public"],
)

stratopt_library(
    name = "catalogue",
    deps = [
        ":solver",
        "//base:recipe",
        "//solvers/adadfo",
        "//solvers/astro_df",
        "//solvers/auto",
        "//solvers/baselines:nelder_mead",
        "//solvers/baselines:random_search",
        "//solvers/baselines:stochastic_approximation",
        "//solvers/baselines:stomads",
        "//solvers/gdds",
        "//solvers/run:search",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "diagnosis",
    deps = [
        "//base:status_macros",
        "//base:text",
        "//problems:problem",
        "//sampling:estimate",
        "//solvers/samples",
        "//solvers/space",
        "@abseil-cpp//absl/status:statusor",
    ],
)

stratopt_library(
    name = "timed_budget",
    deps = [
        ":frontier",
        ":options",
        ":result",
        "//base:status_macros",
        "//solvers/journal",
        "@abseil-cpp//absl/cleanup",
        "@abseil-cpp//absl/functional:function_ref",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "testing",
    testonly = True,
    header_only = True,
    deps = [
        ":run_solver",
        "//base:testing",
        "//problems:problem",
    ],
)

stratopt_test(
    name = "ask_tell_test",
    deps = [
        ":ask_tell",
        ":testing",
        "//solvers/gdds",
    ],
)

stratopt_test(
    name = "calibration_test",
    deps = [
        ":minimize",
        ":testing",
        "//base:testing",
    ],
)

stratopt_test(
    name = "combinations_test",
    size = "medium",
    deps = [
        ":evaluate",
        ":frontier",
        ":minimize",
        ":select",
        ":testing",
        "//base:status_macros",
        "//sampling:stream",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_test(
    name = "decisions_test",
    deps = [
        ":catalogue",
        ":minimize",
        ":testing",
        "//solvers/auto",
    ],
)

stratopt_test(
    name = "evaluate_test",
    deps = [
        ":evaluate",
        "//base:testing",
    ],
)

stratopt_test(
    name = "every_solver_test",
    size = "medium",
    deps = [
        ":catalogue",
        ":testing",
        "//sampling:estimate",
        "//sampling:marginal",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_test(
    name = "failures_test",
    deps = [
        ":evaluate",
        ":frontier",
        ":minimize",
        ":select",
        ":testing",
    ],
)

stratopt_test(
    name = "frontier_test",
    deps = [
        ":frontier",
        ":testing",
        "//models:geometry",
        "//sampling:estimate",
    ],
)

stratopt_test(
    name = "goals_test",
    size = "medium",
    deps = [
        ":evaluate",
        ":minimize",
        ":run_solver",
        ":testing",
        "//base:testing",
        "//solvers/auto",
        "//solvers/gdds",
    ],
)

stratopt_test(
    name = "long_runs_test",
    size = "medium",
    deps = [
        ":catalogue",
        ":testing",
        "//solvers/auto",
    ],
)

stratopt_test(
    name = "repeats_test",
    deps = [
        ":evaluate",
        ":frontier",
        ":minimize",
        ":select",
        ":testing",
        "//solvers/gdds",
    ],
)

stratopt_test(
    name = "select_test",
    deps = [
        ":select",
        ":testing",
    ],
)

stratopt_test(
    name = "trajectory_test",
    data = ["testdata/trajectories.txt"],
    deps = [
        ":catalogue",
        ":testing",
        "//base:text",
        "//base:text_file",
        "//sampling:marginal",
        "@abseil-cpp//absl/strings",
    ],
)

filegroup(
    name = "released_journals",
    srcs = glob(["testdata/journals/**"]),
)
