load("//tools/build:defs.bzl", "stratopt_library", "stratopt_test")

package(default_visibility = ["//tools:__subpackages__"])

stratopt_library(
    name = "run",
    deps = [
        ":commands",
        ":console",
        "//base:command_line",
        "//base:status_macros",
        "//base:text",
        "@abseil-cpp//absl/status",
    ],
)

stratopt_library(
    name = "command",
    header_only = True,
    deps = [
        "//base:option_table",
        "@abseil-cpp//absl/status",
    ],
)

stratopt_library(
    name = "commands",
    srcs = [
        "evaluate_command.cc",
        "list_command.cc",
        "solve_command.cc",
    ],
    deps = [
        ":command",
        ":console",
        ":input_spec",
        ":output",
        ":problem_flags",
        ":shared_flags",
        "//base:command_line",
        "//base:output_file",
        "//base:status_macros",
        "//base:text",
        "//benchmarks/report:json",
        "//problems:catalogue",
        "//solvers:catalogue",
        "//solvers:evaluate",
        "//solvers:run_solver",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
    ],
)

stratopt_library(
    name = "console",
    deps = [
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
    ],
)

stratopt_library(
    name = "input_spec",
    deps = [
        "//base:status_macros",
        "//base:text",
        "//sampling:distributions",
        "//sampling:marginal",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "output",
    deps = [
        ":console",
        ":shared_flags",
        "//base:text",
        "//benchmarks/report:json",
        "//solvers:result",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
    ],
)

stratopt_library(
    name = "problem_flags",
    deps = [
        ":console",
        ":input_flags",
        ":shared_flags",
        "//base:command_line",
        "//base:option_table",
        "//base:status_macros",
        "//problems/simulator",
        "//problems:catalogue",
        "//problems:problem",
        "//problems:test_problem",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "shared_flags",
    deps = [
        "//base:command_line",
        "//base:option_table",
        "//sampling:sampler",
        "//solvers:options",
    ],
)

stratopt_test(
    name = "input_spec_test",
    deps = [
        ":input_spec",
        "//base:testing",
    ],
)

stratopt_library(
    name = "input_flags",
    deps = [
        ":console",
        ":input_spec",
        "//base:option_table",
        "//base:status_macros",
        "//base:text",
        "//sampling:copula",
        "//sampling:input_map",
        "//sampling:pca_map",
        "//tools/data:table",
        "@abseil-cpp//absl/status:statusor",
    ],
)
