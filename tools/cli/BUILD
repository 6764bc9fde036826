load("//tools/build:defs.bzl", "stratopt_library")

package(default_visibility = ["//tools:__subpackages__"])

stratopt_library(
    name = "run",
    deps = [
        ":cluster",
        ":commands",
        ":console",
        ":remote",
        "//base:command_line",
        "//base:status_macros",
        "//base:text",
        "//base:version",
        "@abseil-cpp//absl/status",
    ],
)

stratopt_library(
    name = "command",
    header_only = True,
    deps = [
        ":cluster",
        "//base:option_table",
        "@abseil-cpp//absl/status",
    ],
)

stratopt_library(
    name = "commands",
    srcs = [
        "check_command.cc",
        "compare_command.cc",
        "evaluate_command.cc",
        "export_command.cc",
        "list_command.cc",
        "select_command.cc",
        "solve_command.cc",
    ],
    deps = [
        ":command",
        ":console",
        ":observed_flags",
        ":output",
        ":problem_flags",
        ":remote",
        ":run_outputs",
        ":search_command",
        ":shared_flags",
        ":written_files",
        "//base:command_line",
        "//base:output_file",
        "//base:status_macros",
        "//base:text",
        "//experiments:metrics",
        "//experiments:variants",
        "//problems:catalogue",
        "//problems:point_text",
        "//problems/simulator:objective",
        "//problems/simulator:shell_command",
        "//readers:call_columns",
        "//readers:candidates",
        "//readers:earlier_calls",
        "//readers:headings",
        "//readers:input_spec",
        "//reports:comparison_files",
        "//reports:comparison_page",
        "//reports:csv",
        "//reports:diagnosis_text",
        "//reports:frontier_report",
        "//reports:json",
        "//reports:points",
        "//reports:selection_report",
        "//solvers:catalogue",
        "//solvers:diagnosis",
        "//solvers:evaluate",
        "//solvers:frontier",
        "//solvers:options",
        "//solvers:run_solver",
        "//solvers:select",
        "//solvers:timed_budget",
        "//solvers/core:search_space",
        "//solvers/journal:history",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
    ],
)

stratopt_library(
    name = "console",
    deps = [
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
    ],
)

stratopt_library(
    name = "output",
    deps = [
        ":console",
        "//base:text",
        "//problems:problem",
        "//solvers:result",
        "//solvers/core:search_space",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "problem_flags",
    deps = [
        ":console",
        ":input_flags",
        ":shared_flags",
        ":simulator_flags",
        "//base:command_line",
        "//base:option_table",
        "//base:recipe",
        "//base:status_macros",
        "//base:text",
        "//problems:catalogue",
        "//problems:point_text",
        "//problems:test_problem",
        "//problems/simulator",
        "//problems/simulator:objective",
        "//problems/simulator:options",
        "//readers:candidates",
        "//solvers:names",
        "//solvers:options",
        "//solvers:problem_options",
        "//tools/nomad:parameters",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "shared_flags",
    deps = [
        ":console",
        "//base:command_line",
        "//base:option_table",
        "//reports:result_text",
        "//sampling:sampler",
        "//solvers:names",
        "//solvers:options",
        "//solvers:run_options",
        "@abseil-cpp//absl/status",
    ],
)

stratopt_library(
    name = "input_flags",
    deps = [
        ":console",
        "//base:option_table",
        "//base:status_macros",
        "//base:text",
        "//readers:data",
        "//readers:input_spec",
        "//readers:table",
        "//sampling:copula",
        "//sampling:covariance_factor",
        "//sampling:input_map",
        "//sampling:pca_map",
        "@abseil-cpp//absl/status:statusor",
    ],
)

stratopt_library(
    name = "cluster",
    header_only = True,
)

stratopt_library(
    name = "remote",
    deps = [
        ":cluster",
        ":console",
        "//experiments:experiment",
        "//problems:problem",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "run_outputs",
    deps = [
        ":console",
        ":written_files",
        "//base:option_table",
        "//base:output_file",
        "//base:status_macros",
        "//base:text",
        "//problems:point_text",
        "//problems:test_problem",
        "//reports:csv",
        "//reports:run_page",
        "//solvers:result",
        "@abseil-cpp//absl/functional:function_ref",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
    ],
)

stratopt_library(
    name = "simulator_flags",
    deps = [
        ":console",
        "//base:option_table",
        "//base:output_file",
        "//base:status_macros",
        "//base:text",
        "//problems/simulator:objective",
        "//problems/simulator:options",
        "//problems/simulator:supervisor_options",
        "//problems/simulator:workers",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "observed_flags",
    deps = [
        ":console",
        "//base:option_table",
        "//base:status_macros",
        "//base:text",
        "//readers:observations",
        "@abseil-cpp//absl/status:statusor",
    ],
)

stratopt_library(
    name = "search_command",
    deps = [
        ":command",
        ":console",
        ":output",
        ":problem_flags",
        ":run_outputs",
        ":shared_flags",
        "//base:status_macros",
        "@abseil-cpp//absl/functional:function_ref",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "written_files",
    deps = [
        "//base:option_table",
        "//base:output_file",
        "//base:status_macros",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings",
    ],
)
