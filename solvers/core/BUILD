load("//tools/build:defs.bzl", "stratopt_library", "stratopt_test")

package(default_visibility = ["//tools/build:above_models"])

stratopt_library(
    name = "purpose",
    header_only = True,
    deps = ["//sampling:stream"],
)

stratopt_library(
    name = "thread_pool",
    linkopts = ["-pthread"],
    deps = ["@abseil-cpp//absl/functional:function_ref"],
)

stratopt_library(
    name = "dispatcher",
    deps = [
        ":backlog",
        ":thread_pool",
        "//problems:problem",
        "//problems:question",
        "//solvers/journal",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "scenario_set",
    deps = [
        "//problems:problem",
        "//sampling:estimate",
        "//sampling:sampler",
        "//sampling:stratifier",
    ],
)

stratopt_library(
    name = "sample",
    deps = [
        ":scenario_set",
        "//models:box",
        "//sampling:estimate",
    ],
)

stratopt_library(
    name = "search_space",
    deps = [
        "//base:status_macros",
        "//base:text",
        "//models:box",
        "//models:region",
        "//problems:constraint",
        "//problems:problem",
        "//problems:question",
        "//sampling:stream",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings:str_format",
    ],
)

stratopt_library(
    name = "evaluator",
    srcs = [
        "evaluator.cc",
        "evaluator_repeats.cc",
    ],
    deps = [
        ":dispatcher",
        ":failure_record",
        ":noise_record",
        ":outage_watch",
        ":repeats",
        ":sample",
        ":search_space",
        "//base:status_macros",
        "//base:text",
        "//problems:problem",
        "//sampling:mix",
        "//sampling:sampler",
        "//solvers:result",
        "//solvers/journal:history",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "estimate_at",
    deps = [
        ":evaluator",
        "//base:status_macros",
        "//sampling:sampler",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
    ],
)

stratopt_library(
    name = "search",
    deps = [
        ":evaluator",
        ":search_space",
        ":sensitivity",
        ":target",
        ":verdicts",
        ":warm_start_calls",
        "//models:box",
        "//sampling:stream",
        "//solvers:options",
        "//solvers:result",
        "//solvers/journal:format",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_test(
    name = "evaluator_test",
    deps = [
        ":evaluator",
        "//base:testing",
        "//sampling:marginal",
    ],
)

stratopt_library(
    name = "definition",
    header_only = True,
    deps = [
        ":search",
        "//base:option_table",
        "//base:recipe",
        "//sampling:sampler",
        "//solvers:solver",
        "@abseil-cpp//absl/status",
    ],
)

stratopt_library(
    name = "checkpoint",
    deps = [
        ":sample",
        ":search",
    ],
)

stratopt_library(
    name = "find_start",
    deps = [
        ":search",
        ":search_space",
    ],
)

stratopt_library(
    name = "assessment",
    deps = [
        ":estimate_at",
        ":expression_summary",
        ":fresh_calls",
        ":improvement",
        ":search",
        ":verdicts",
        "//base:text",
        "//solvers:result",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "verdicts",
    deps = [
        ":evaluator",
        ":expression_summary",
        ":failure_record",
        ":intervals",
        "//base:status_macros",
        "//base:text",
        "//sampling:quantiles",
        "//solvers:result",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
    ],
)

stratopt_library(
    name = "backlog",
    linkopts = ["-pthread"],
    deps = [],
)

stratopt_library(
    name = "outage_watch",
    header_only = True,
    deps = [":sample"],
)

stratopt_library(
    name = "warm_start_calls",
    deps = [
        ":search_space",
        "//base:status_macros",
        "//sampling:mix",
        "//solvers:options",
        "@abseil-cpp//absl/status:statusor",
    ],
)

stratopt_library(
    name = "mesh_directions",
    deps = [
        "//models:box",
        "//sampling:stream",
    ],
)

stratopt_library(
    name = "noise_record",
    deps = [
        ":point_hash",
        "//models:box",
        "//solvers:result",
    ],
)

stratopt_library(
    name = "intervals",
    deps = [
        ":noise_record",
        ":scenario_set",
        "//sampling:estimate",
        "//sampling:quantiles",
        "//solvers:result",
    ],
)

stratopt_library(
    name = "intervals_of_statistics",
    deps = [
        ":intervals",
        ":sample",
        ":statistics",
        "//problems:expression",
        "//sampling:estimate",
        "//sampling:quantiles",
        "@eigen",
    ],
)

stratopt_library(
    name = "fresh_calls",
    deps = [
        ":estimate_at",
        ":evaluator",
        ":sample",
        "//models:box",
        "//sampling:estimate",
        "//sampling:sampler",
    ],
)

stratopt_library(
    name = "improvement",
    deps = [
        ":evaluator",
        ":expression_summary",
        ":fresh_calls",
        ":intervals",
    ],
)

stratopt_library(
    name = "point_hash",
    header_only = True,
    deps = [
        "//models:box",
        "//sampling:mix",
    ],
)

stratopt_library(
    name = "calibration",
    deps = [
        ":intervals",
        ":search_space",
        ":sensitivity",
        "//base:principal_axes",
        "//problems:problem",
        "//solvers:result",
        "@abseil-cpp//absl/strings:str_format",
    ],
)

stratopt_library(
    name = "expression_summary",
    deps = [
        ":evaluator",
        ":intervals",
        ":intervals_of_statistics",
        ":sample",
        ":statistics",
        "//base:text",
        "//problems:expression",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "sensitivity",
    header_only = True,
    deps = ["//models:box"],
)

stratopt_library(
    name = "statistics",
    deps = [
        ":evaluator",
        ":sample",
        "//problems:expression",
        "@eigen",
    ],
)

stratopt_library(
    name = "target",
    deps = [
        ":evaluator",
        ":expression_summary",
        ":sample",
        ":verdicts",
        "@abseil-cpp//absl/functional:function_ref",
    ],
)

stratopt_test(
    name = "statistics_test",
    deps = [
        ":statistics",
        "//base:testing",
        "//problems:parser",
        "//sampling:stream",
    ],
)

stratopt_test(
    name = "intervals_test",
    deps = [
        ":intervals",
        "//sampling:sampler",
    ],
)

stratopt_library(
    name = "failure_record",
)

stratopt_library(
    name = "repeats",
    deps = [
        ":failure_record",
        ":sample",
        "//base:text",
        "@abseil-cpp//absl/status",
    ],
)
