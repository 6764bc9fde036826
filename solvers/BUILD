load("//tools/build:defs.bzl", "stratopt_library", "stratopt_test")

package(default_visibility = ["//tools/build:above_models"])

PUBLIC = ["//visibility:public"]

stratopt_library(
    name = "minimize",
    visibility = PUBLIC,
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
    name = "first_release",
    deps = [
        ":solver",
        "//base:text",
        "//solvers/core:definition",
        "//solvers/journal:reader",
    ],
)

stratopt_library(
    name = "run_solver",
    visibility = PUBLIC,
    deps = [
        ":first_release",
        ":inheritance",
        ":model_check",
        ":options",
        ":result",
        ":run_checks",
        ":run_path",
        ":solve_journal",
        ":solver",
        "//base:status_macros",
        "//base:text",
        "//problems:problem",
        "//solvers/core:assessment",
        "//solvers/core:definition",
        "//solvers/core:estimate_at",
        "//solvers/core:evaluator",
        "//solvers/core:find_start",
        "//solvers/core:purpose",
        "//solvers/core:verdicts",
        "//solvers/journal",
        "//solvers/journal:settings",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
    ],
)

stratopt_library(
    name = "evaluate",
    visibility = PUBLIC,
    deps = [
        ":model_check",
        ":options",
        ":result",
        ":run_options",
        "//base:status_macros",
        "//base:text",
        "//problems:problem",
        "//solvers/core:estimate_at",
        "//solvers/core:evaluator",
        "//solvers/core:purpose",
        "//solvers/core:search_space",
        "//solvers/core:verdicts",
        "//solvers/journal:format",
        "//solvers/journal:settings",
        "@abseil-cpp//absl/status:statusor",
    ],
)

stratopt_library(
    name = "names",
    header_only = True,
    deps = [
        "//base:option_table",
        "//problems:problem",
        "//sampling:sampler",
    ],
)

stratopt_library(
    name = "options",
    header_only = True,
    visibility = PUBLIC,
    deps = [
        ":result",
        "//sampling:sampler",
    ],
)

stratopt_library(
    name = "result",
    visibility = PUBLIC,
)

stratopt_library(
    name = "solver",
    header_only = True,
    visibility = PUBLIC,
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
        "//solvers/core:definition",
        "//solvers/gdds",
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

stratopt_library(
    name = "ask_tell",
    visibility = PUBLIC,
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

stratopt_test(
    name = "ask_tell_test",
    deps = [
        ":ask_tell",
        ":testing",
        "//solvers/auto",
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

stratopt_test(
    name = "decisions_test",
    deps = [
        ":catalogue",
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
    name = "long_runs_test",
    size = "medium",
    deps = [
        ":catalogue",
        ":testing",
        "//solvers/auto",
    ],
)

stratopt_test(
    name = "first_release_test",
    deps = [
        ":catalogue",
        ":first_release",
        ":testing",
        "//base:command_line",
        "//solvers/core:definition",
        "//solvers/journal:reader",
    ],
)

stratopt_library(
    name = "run_options",
    deps = [
        ":names",
        ":options",
        "//base:option_table",
        "//base:status_macros",
        "//solvers/core:verdicts",
        "//solvers/journal:format",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "problem_options",
    deps = [
        ":names",
        "//base:crc32",
        "//base:name_list",
        "//base:option_table",
        "//base:status_macros",
        "//base:text",
        "//problems:parser",
        "//problems:point_text",
        "//problems:problem",
        "//problems:question",
        "//solvers/journal:format",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "timed_budget",
    deps = [
        ":frontier",
        ":options",
        ":result",
        "//base:status_macros",
        "//solvers/journal:history",
        "@abseil-cpp//absl/cleanup",
        "@abseil-cpp//absl/functional:function_ref",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "solve_journal",
    deps = [
        ":first_release",
        ":names",
        ":options",
        ":run_options",
        ":solver",
        "//problems:problem",
        "//solvers/core:definition",
        "//solvers/core:warm_start_calls",
        "//solvers/journal",
        "//solvers/journal:reader",
        "//solvers/journal:settings",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "inheritance",
    deps = [
        ":options",
        ":run_checks",
        "//base:status_macros",
        "//problems:problem",
        "//sampling:mix",
        "//solvers/core:definition",
        "//solvers/core:fresh_calls",
        "//solvers/core:search",
        "//solvers/core:warm_start_calls",
        "//solvers/journal",
        "//solvers/journal:history",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "run_path",
    deps = [
        ":first_release",
        ":inheritance",
        ":options",
        ":result",
        ":run_checks",
        "//base:status_macros",
        "//problems:problem",
        "//sampling:mix",
        "//solvers/core:assessment",
        "//solvers/core:calibration",
        "//solvers/core:definition",
        "//solvers/core:evaluator",
        "//solvers/core:find_start",
        "//solvers/core:purpose",
        "//solvers/core:search_space",
        "//solvers/core:warm_start_calls",
        "//solvers/explanation",
        "//solvers/journal",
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
        "//solvers/core:purpose",
        "//solvers/core:search_space",
        "@abseil-cpp//absl/status:statusor",
    ],
)

filegroup(
    name = "released_journals",
    srcs = glob(["testdata/journals/**"]),
)

stratopt_test(
    name = "inheritance_test",
    data = [":released_journals"],
    deps = [
        ":testing",
        "//solvers/auto",
        "//solvers/core:definition",
        "//solvers/journal:history",
        "//solvers/journal:reader",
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
    name = "goals_test",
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

stratopt_library(
    name = "frontier",
    visibility = PUBLIC,
    deps = [
        ":options",
        ":result",
        ":run_checks",
        ":staged_run",
        "//base:status_macros",
        "//base:text",
        "//problems:parser",
        "//problems:problem",
        "//solvers/auto:pareto_search",
        "//solvers/core:estimate_at",
        "//solvers/core:expression_summary",
        "//solvers/core:failure_record",
        "//solvers/core:purpose",
        "//solvers/core:verdicts",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "run_checks",
    deps = [
        ":options",
        "//base:status_macros",
        "//problems:point_text",
        "//solvers/core:estimate_at",
        "//solvers/core:search_space",
        "//solvers/core:verdicts",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "select",
    visibility = PUBLIC,
    deps = [
        ":options",
        ":result",
        ":staged_run",
        "//base:crc32",
        "//base:status_macros",
        "//base:text",
        "//problems:problem",
        "//solvers/auto:ranking",
        "//solvers/core:point_hash",
        "//solvers/core:search",
        "//solvers/core:verdicts",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "staged_run",
    deps = [
        ":inheritance",
        ":model_check",
        ":options",
        ":run_checks",
        ":run_options",
        "//base:status_macros",
        "//solvers/core:evaluator",
        "//solvers/core:purpose",
        "//solvers/core:verdicts",
        "//solvers/journal",
        "//solvers/journal:settings",
        "@abseil-cpp//absl/functional:function_ref",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_test(
    name = "frontier_test",
    deps = [
        ":frontier",
        ":testing",
        "//sampling:estimate",
        "//solvers/auto:hypervolume",
    ],
)

stratopt_test(
    name = "select_test",
    deps = [
        ":select",
        ":testing",
    ],
)

stratopt_library(
    name = "model_check",
    deps = [
        ":inheritance",
        "//base:status_macros",
        "//base:text",
        "//problems:problem",
        "//problems:question",
        "//solvers/core:purpose",
        "//solvers/core:repeats",
        "//solvers/journal",
        "//solvers/journal:format",
        "//solvers/journal:reader",
        "@abseil-cpp//absl/status:statusor",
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
