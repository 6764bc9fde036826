#ifndef STRATOPT_REPORTS_AXIS_H_
#define STRATOPT_REPORTS_AXIS_H_

#include <string>
#include <utility>
#include <vector>

namespace stratopt {

// Places values on a line of pixels, and chooses round ticks.
class Axis {
 public:
  // Covers the finite `values`. It is linear after all if `logarithmic` would
  // have nothing positive to show.
  Axis(std::vector<double> values, bool logarithmic, double first_pixel,
       double last_pixel);

  // Values beyond the ends are shown at the ends.
  double Pixel(double value) const;

  // Each tick's value and label.
  std::vector<std::pair<double, std::string>> Ticks() const;

 private:
  bool logarithmic_;
  double first_pixel_;
  double last_pixel_;
  // In decades if logarithmic.
  double low_ = 0;
  double high_ = 1;
  double step_ = 1;
};

}  // namespace stratopt

#endif  // STRATOPT_REPORTS_AXIS_H_
