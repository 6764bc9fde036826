#include "stratopt/sampling/pca_map.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>

#include "stratopt/base/status_macros.h"
#include "stratopt/sampling/principal_scores.h"

namespace stratopt {
namespace {

// A row and its score on the component being split. Ties fall to the row
// number.
using Ranked = std::pair<double, size_t>;

void Split(std::span<Ranked> rows, const std::vector<double>& scores,
           size_t components, size_t component) {
  if (rows.size() < 2) return;
  for (auto& [score, row] : rows) score = scores[row * components + component];
  if (components == 1) {
    std::ranges::sort(rows);
    return;
  }
  const size_t half = rows.size() / 2;
  std::nth_element(rows.data(), &rows[half], rows.data() + rows.size());
  Split(rows.first(half), scores, components, (component + 1) % components);
  Split(rows.subspan(half), scores, components, (component + 1) % components);
}

class OrderedRows {
 public:
  OrderedRows(std::vector<double> values, size_t columns, size_t components)
      : values_(std::move(values)),
        columns_(columns),
        components_(components),
        order_(values_.size() / columns) {
    for (size_t row = 0; row < order_.size(); ++row) order_[row].second = row;
    Split(order_, PrincipalScores(values_, columns, components), components, 0);
  }

  void Copy(size_t row, std::span<double> inputs) const {
    std::copy_n(&values_[row * columns_], columns_, inputs.begin());
  }

  void Draw(std::span<const double> uniforms, std::span<double> inputs) const {
    for (size_t point = 0; point < uniforms.size() / components_; ++point) {
      Copy(order_[Rank(uniforms.subspan(point * components_, components_))]
               .second,
           inputs.subspan(point * columns_));
    }
  }

 private:
  size_t Rank(std::span<const double> point) const {
    size_t count = order_.size();
    if (components_ == 1) {
      const double rank = std::ceil(point[0] * static_cast<double>(count));
      return std::min(count, static_cast<size_t>(std::max(1.0, rank))) - 1;
    }
    std::array<double, kMaxPcaComponents> u{};
    std::ranges::copy(point, u.begin());
    size_t first = 0;
    for (size_t component = 0; count > 1;
         component = (component + 1) % components_) {
      // Each half takes a share of the interval equal to its share of the rows.
      const size_t half = count / 2;
      double place = u[component] * static_cast<double>(count);
      if (place < static_cast<double>(half)) {
        count = half;
      } else {
        place -= static_cast<double>(half);
        first += half;
        count -= half;
      }
      u[component] = place / static_cast<double>(count);
    }
    return first;
  }

  std::vector<double> values_;
  size_t columns_;
  size_t components_;
  std::vector<Ranked> order_;
};

}  // namespace

InputMap PcaMap(std::vector<double> values, size_t columns, size_t components) {
  if (values.empty() || columns == 0) return Invalid("the data is empty");
  if (values.size() % columns != 0) {
    return Invalid(values.size(), " values do not make whole rows of ",
                   columns);
  }
  const size_t most = std::min(columns, kMaxPcaComponents);
  if (components < 1 || components > most) {
    return Invalid("components must be from 1 to ", most,
                   " for this data, not ", components);
  }
  for (size_t i = 0; i < values.size(); ++i) {
    if (!std::isfinite(values[i])) {
      return Invalid("row ", i / columns + 1, ", column ", i % columns + 1,
                     " of the data is ", values[i]);
    }
  }
  const auto row_count = static_cast<int64_t>(values.size() / columns);
  const auto rows = std::make_shared<const OrderedRows>(std::move(values),
                                                        columns, components);
  return InputMap({.uniform_count = components,
                   .input_count = columns,
                   .apply = std::bind_front(&OrderedRows::Draw, rows),
                   .row_count = row_count,
                   .row = std::bind_front(&OrderedRows::Copy, rows)});
}

}  // namespace stratopt
