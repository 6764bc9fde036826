// Line plots with bands, as SVG.

#ifndef STRATOPT_REPORTS_PLOT_H_
#define STRATOPT_REPORTS_PLOT_H_

#include <cstddef>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "stratopt/experiments/bootstrap.h"

namespace stratopt {

struct Series {
  std::string name;
  // Picks the colour and the dashes, so that a solver looks the same
  // throughout.
  size_t style = 0;
  std::vector<double> x;
  // A band with NaN ends is not drawn.
  std::vector<Band> y;
  // Whether each value is a dot, with its band as a bar, and no line joins
  // them.
  bool dots = false;
  double dot_size = 5;
};

struct Plot {
  std::string title;
  std::string x_label;
  std::string y_label;
  // A logarithmic axis shows zero and negative values at its floor.
  bool log_x = false;
  bool log_y = false;
  // Whether each value holds until the next, rather than leading to it.
  bool steps = true;
  std::vector<Series> series;
  // If there are any, x is a place among these, from 0.
  std::vector<std::string> x_names;
};

// With its title and legend, to stand alone or inside a page.
std::string ToSvg(const Plot& plot);

// Makes any bytes safe as the text of an element or a quoted attribute.
std::string EscapeMarkup(absl::string_view text);

}  // namespace stratopt

#endif  // STRATOPT_REPORTS_PLOT_H_
