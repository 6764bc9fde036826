# A run's life: its journal, stages, stopping rules, warm start and final estimate.

load("//tools/build:defs.bzl", "stratopt_folder", "stratopt_test")

package(default_visibility = ["//tools/build:above_models"])

stratopt_folder(
    name = "run",
    deps = [
        "//base:option_table",
        "//base:recipe",
        "//base:status_macros",
        "//base:text",
        "//models:box",
        "//problems:point_text",
        "//problems:problem",
        "//problems:question",
        "//sampling:mix",
        "//sampling:sampler",
        "//sampling:stream",
        "//solvers:options",
        "//solvers:result",
        "//solvers:solver",
        "//solvers/estimation",
        "//solvers/evaluation",
        "//solvers/explanation",
        "//solvers/goal",
        "//solvers/journal",
        "//solvers/journal:format",
        "//solvers/samples",
        "//solvers/settings",
        "//solvers/space",
        "@abseil-cpp//absl/functional:function_ref",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_test(
    name = "first_release_test",
    deps = [
        ":run",
        "//base:command_line",
        "//solvers:catalogue",
        "//solvers:testing",
        "//solvers/journal",
    ],
)

stratopt_test(
    name = "inheritance_test",
    data = [":released_journals"],
    deps = [
        ":run",
        "//solvers:testing",
        "//solvers/auto",
        "//solvers/journal",
    ],
)
