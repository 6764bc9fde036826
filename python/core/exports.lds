/* Keeps our Eigen and pybind11 apart from those of other modules. */
{ global: PyInit__core; local: *; };
