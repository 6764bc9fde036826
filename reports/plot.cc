#include "stratopt/reports/plot.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "stratopt/reports/axis.h"

namespace stratopt {
namespace {

constexpr double kWidth = 440;
constexpr double kLeft = 66;
constexpr double kRight = kWidth - 24;
constexpr double kTop = 34;
constexpr double kBottom = 250;
constexpr double kLegendTop = kBottom + 58;
constexpr double kLegendRow = 18;

// Okabe and Ito's palette, less its yellow; the dashes tell lines apart without
// any colour.
constexpr std::array<const char*, 7> kColours = {
    "#0072B2", "#D55E00", "#009E73", "#CC79A7",
    "#E69F00", "#56B4E9", "#000000"};
constexpr std::array<const char*, 4> kDashes = {"none", "7 3", "2 2",
                                                "9 3 2 3"};

std::string Stroke(size_t style) {
  return absl::StrFormat(
      R"(fill="none" stroke="%s" stroke-width="2" stroke-dasharray="%s")",
      kColours[style % kColours.size()], kDashes[style % kDashes.size()]);
}

// Cuts between characters, not inside one.
std::string Shorten(const std::string& text, size_t limit) {
  if (text.size() <= limit) return text;
  while (limit > 0 && (text[limit - 1] & 0xC0) == 0x80) --limit;
  return text.substr(0, limit - std::min<size_t>(limit, 1)) + "…";
}

std::string Text(double x, double y, const char* attributes,
                 const std::string& text, size_t limit = 52) {
  return absl::StrFormat("<text x=\"%.1f\" y=\"%.1f\" %s>%s</text>\n", x, y,
                         attributes, EscapeMarkup(Shorten(text, limit)));
}

class Canvas {
 public:
  explicit Canvas(const Plot& plot)
      : plot_(plot),
        x_(XValues(plot), plot.log_x, kLeft, kRight),
        y_(YValues(plot), plot.log_y, kBottom, kTop) {}

  std::string Frame() const {
    std::string svg =
        Text(8, 18, R"(font-size="14" font-weight="bold")", plot_.title, 48);
    for (const auto& [value, label] : XTicks()) {
      absl::StrAppendFormat(
          &svg, "<path d=\"M%.1f %.1fV%.1f\" stroke=\"#e4e4e4\"/>%s",
          x_.Pixel(value), kTop, kBottom,
          Text(x_.Pixel(value), kBottom + 16, R"(text-anchor="middle")",
               label));
    }
    for (const auto& [value, label] : y_.Ticks()) {
      absl::StrAppendFormat(
          &svg, "<path d=\"M%.1f %.1fH%.1f\" stroke=\"#e4e4e4\"/>%s", kLeft,
          y_.Pixel(value), kRight,
          Text(kLeft - 5, y_.Pixel(value) + 4, R"(text-anchor="end")", label));
    }
    absl::StrAppendFormat(
        &svg,
        "<path d=\"M%.1f %.1fV%.1fH%.1f\" fill=\"none\" stroke=\"#555\"/>\n",
        kLeft, kTop, kBottom, kRight);
    return svg +
           Text((kLeft + kRight) / 2, kBottom + 34, R"(text-anchor="middle")",
                plot_.x_label) +
           Text(-(kTop + kBottom) / 2, 14,
                R"x(text-anchor="middle" transform="rotate(-90)")x",
                plot_.y_label);
  }

  std::string Shade(const Series& series) const {
    if (series.dots) return Bars(series);
    std::vector<std::string> points = Points(series, &Band::high);
    const std::vector<std::string> lower = Points(series, &Band::low);
    points.insert(points.end(), lower.rbegin(), lower.rend());
    return Shape("polygon", points,
                 absl::StrFormat(R"(fill="%s" opacity="0.13")",
                                 kColours[series.style % kColours.size()]));
  }

  std::string Line(const Series& series) const {
    if (series.dots) {
      std::string svg = absl::StrFormat(
          R"(<path stroke="%s" stroke-width="%g" stroke-linecap="round" d=")",
          kColours[series.style % kColours.size()], series.dot_size);
      for (const std::string& point : Points(series, &Band::value)) {
        absl::StrAppend(&svg, "M", point, "h0");
      }
      return svg + "\"/>\n";
    }
    return Shape("polyline", Points(series, &Band::value),
                 Stroke(series.style));
  }

 private:
  std::vector<std::pair<double, std::string>> XTicks() const {
    constexpr size_t kLetters = 44;
    const std::vector<std::string>& names = plot_.x_names;
    if (names.empty()) return x_.Ticks();
    std::vector<std::pair<double, std::string>> ticks(names.size());
    for (size_t i = 0; i < names.size(); ++i) {
      ticks[i] = {
          i, Shorten(names[i], std::max<size_t>(4, kLetters / names.size()))};
    }
    return ticks;
  }

  std::string Bars(const Series& series) const {
    std::string bars;
    for (size_t i = 0; i < series.x.size(); ++i) {
      if (!(series.y[i].low < series.y[i].high)) continue;
      absl::StrAppendFormat(&bars, "M%.1f %.1fV%.1f", x_.Pixel(series.x[i]),
                            y_.Pixel(series.y[i].low),
                            y_.Pixel(series.y[i].high));
    }
    return bars.empty()
               ? ""
               : absl::StrFormat(
                     R"(<path stroke="%s" stroke-width="1.5" d="%s"/>)",
                     kColours[series.style % kColours.size()], bars);
  }

  static std::vector<double> XValues(const Plot& plot) {
    if (!plot.x_names.empty()) {
      return {-0.5, static_cast<double>(plot.x_names.size()) - 0.5};
    }
    std::vector<double> values;
    for (const Series& series : plot.series) {
      values.insert(values.end(), series.x.begin(), series.x.end());
    }
    return values;
  }

  // The lines set a logarithmic range, since a band may reach down to nothing.
  static std::vector<double> YValues(const Plot& plot) {
    std::vector<double> values;
    for (const Series& series : plot.series) {
      for (const Band& band : series.y) {
        values.push_back(band.value);
        if (!plot.log_y) values.insert(values.end(), {band.low, band.high});
      }
    }
    return values;
  }

  std::vector<std::string> Points(const Series& series,
                                  double Band::* part) const {
    std::vector<std::string> points;
    double previous = NAN;
    for (size_t i = 0; i < series.x.size(); ++i) {
      const double value = series.y[i].*part;
      if (std::isnan(value) || !std::isfinite(series.y[i].value)) continue;
      const double x = x_.Pixel(series.x[i]);
      if (plot_.steps && !std::isnan(previous)) {
        points.push_back(absl::StrFormat("%.1f,%.1f ", x, previous));
      }
      previous = y_.Pixel(value);
      points.push_back(absl::StrFormat("%.1f,%.1f ", x, previous));
    }
    return points;
  }

  static std::string Shape(const char* element,
                           const std::vector<std::string>& points,
                           const std::string& style) {
    if (points.empty()) return "";
    std::string svg = absl::StrCat("<", element, " ", style, " points=\"");
    for (const std::string& point : points) svg += point;
    return svg + "\"/>\n";
  }

  const Plot& plot_;
  Axis x_;
  Axis y_;
};

// Returns the legend and the height at which it ends.
std::pair<std::string, double> Legend(const Plot& plot) {
  constexpr double kSwatch = 32;
  constexpr double kLetter = 7;
  std::string svg;
  double x = 8;
  double y = kLegendTop - kLegendRow;
  for (const Series& series : plot.series) {
    if (series.name.empty()) continue;
    const double width =
        kSwatch + kLetter * static_cast<double>(series.name.size()) + 14;
    if (svg.empty() || x + width > kWidth) {
      x = 8;
      y += kLegendRow;
    }
    absl::StrAppendFormat(
        &svg, "<g><title>%s</title><path d=\"M%.1f %.1fh26\" %s/>%s</g>",
        EscapeMarkup(series.name), x, y - 4,
        series.dots
            ? absl::StrFormat(
                  R"x(stroke="%s" stroke-width="%g" stroke-linecap="round" stroke-dasharray="0 99" transform="translate(16)")x",
                  kColours[series.style % kColours.size()], series.dot_size)
            : Stroke(series.style),
        Text(x + kSwatch, y, "", series.name, 56));
    x += width;
  }
  return {svg, y + 10};
}

}  // namespace

std::string ToSvg(const Plot& plot) {
  const Canvas canvas(plot);
  const auto [legend, height] = Legend(plot);
  std::string svg = absl::StrFormat(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 %.0f %.0f\" "
      "role=\"img\" aria-label=\"%s\" font-family=\"sans-serif\" "
      "font-size=\"12\" fill=\"#222\">\n"
      "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n%s",
      kWidth, height, EscapeMarkup(plot.title), canvas.Frame());
  for (const Series& series : plot.series) svg += canvas.Shade(series);
  for (const Series& series : plot.series) svg += canvas.Line(series);
  return absl::StrCat(svg, legend, "</svg>\n");
}

std::string EscapeMarkup(absl::string_view text) {
  return absl::StrReplaceAll(text, {{"&", "&amp;"},
                                    {"<", "&lt;"},
                                    {">", "&gt;"},
                                    {"\"", "&quot;"},
                                    {"'", "&#39;"}});
}

}  // namespace stratopt
