# A run's life: its journal, stages, stopping rules, warm start and final estimate.

load("//tools/build:defs.bzl", "stratopt_folder", "stratopt_library", "stratopt_test")

package(default_visibility = ["//tools/build:may_make_calls"])

# What a search sees of its run.
stratopt_library(
    name = "search",
    modules = [
        "definition",
        "search",
        "task",
    ],
    visibility = ["//tools/build:above_models"],
    deps = [
        "//base:option_table",
        "//base:recipe",
        "//models:box",
        "//sampling:sampler",
        "//sampling:stream",
        "//solvers:options",
        "//solvers:result",
        "//solvers:solver",
        "//solvers/estimation",
        "//solvers/evaluation",
        "//solvers/evaluation:records",
        "//solvers/goal",
        "//solvers/space",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_folder(
    name = "run",
    exclude = [
        "definition",
        "search",
        "task",
    ],
    deps = [
        ":search",
        "//base:status_macros",
        "//base:text",
        "//problems:point_text",
        "//problems:problem",
        "//problems:question",
        "//sampling:mix",
        "//sampling:sampler",
        "//solvers:options",
        "//solvers:result",
        "//solvers:solver",
        "//solvers/estimation",
        "//solvers/evaluation",
        "//solvers/explanation",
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
        ":search",
        "//base:command_line",
        "//solvers:catalogue",
        "//solvers:testing",
        "//solvers/journal",
    ],
)

stratopt_test(
    name = "inheritance_test",
    data = ["//solvers:released_journals"],
    deps = [
        ":search",
        "//solvers:testing",
        "//solvers/auto",
        "//solvers/evaluation",
        "//solvers/journal",
    ],
)
