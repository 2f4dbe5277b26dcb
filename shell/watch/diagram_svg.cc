// Lays a diagram out as a tidy tree, and draws the other edges as arrows. It needs no Graphviz, so
// that a replay can hold a thousand drawings and they keep their shape from step to step.
#include <algorithm>
#include <array>
#include <cmath>

#include "runtime/text.h"
#include "shell/strings.h"
#include "shell/watch/diagram.h"

namespace lnf {
namespace {

constexpr double kLevel = 46, kGap = 14, kBoxHeight = 24, kColumn = 7.9, kDot = 5, kMargin = 12;
// An edge that is not part of the tree takes a place among its siblings, so that left and right
// can still be told.
constexpr double kStubWidth = 22;

struct Point {
  double x = 0, y = 0;
};
struct Span {
  double left, right;
};

// The control points of a cubic Bézier curve.
using Curve = std::array<Point, 4>;

std::array<Point, 40> PointsOn(const Curve& curve) {
  std::array<Point, 40> points;
  for (size_t i = 0; i < points.size(); ++i) {
    const double t = static_cast<double>(i) / points.size(), s = 1 - t;
    const double weights[] = {s * s * s, 3 * s * s * t, 3 * s * t * t, t * t * t};
    for (size_t k = 0; k < curve.size(); ++k) {
      points[i] = {points[i].x + weights[k] * curve[k].x, points[i].y + weights[k] * curve[k].y};
    }
  }
  return points;
}

bool IsDot(const Diagram::Node& node) { return node.kind == Diagram::Node::kApplication; }
double Width(const Diagram::Node& node) {
  return IsDot(node) ? 2 * kDot : std::max(kBoxHeight, DisplayWidth(node.label) * kColumn + 14);
}
double Height(const Diagram::Node& node) { return IsDot(node) ? 2 * kDot : kBoxHeight; }

// For each node, how far to its right each of its children stands.
std::vector<std::vector<double>> Offsets(const Diagram& diagram) {
  const size_t count = diagram.nodes.size();
  std::vector<std::vector<double>> offsets(count);
  std::vector<std::vector<Span>> outlines(count);  // the extent of a subtree at each level
  for (size_t i = count; i-- > 0;) {
    const Diagram::Node& node = diagram.nodes[i];
    std::vector<Span> joined;
    for (size_t slot = 0; slot < node.children.size(); ++slot) {
      std::vector<Span> next = {{-kStubWidth / 2, kStubWidth / 2}};
      if (diagram.IsTreeEdge(i, slot)) next = std::move(outlines[node.children[slot]]);
      double shift = slot == 0 ? 0 : offsets[i].back() + kLevel;
      for (size_t level = 0; level < std::min(joined.size(), next.size()); ++level) {
        shift = std::max(shift, joined[level].right + kGap - next[level].left);
      }
      for (size_t level = 0; level < next.size(); ++level) {
        if (level == joined.size()) joined.push_back({next[level].left + shift, 0});
        joined[level].right = next[level].right + shift;
      }
      offsets[i].push_back(shift);
    }
    const double middle = offsets[i].empty() ? 0 : offsets[i].back() / 2;
    for (double& offset : offsets[i]) offset -= middle;
    outlines[i] = {{-Width(node) / 2, Width(node) / 2}};
    for (const Span span : joined) outlines[i].push_back({span.left - middle, span.right - middle});
  }
  return offsets;
}

std::string Number(double value) { return std::to_string(std::lround(value)); }
std::string Pair(Point point) { return Concat(Number(point.x), " ", Number(point.y)); }

class Drawing {
 public:
  explicit Drawing(const Diagram& diagram) : diagram_(diagram), places_(diagram.nodes.size()) {
    const auto offsets = Offsets(diagram);
    for (size_t i = 1; i < places_.size(); ++i) {
      const Diagram::Node& node = diagram.nodes[i];
      places_[i] = {places_[node.parent].x + offsets[node.parent][node.slot],
                    places_[node.parent].y + kLevel};
    }
    for (size_t i = 0; i < places_.size(); ++i) {
      for (size_t slot = 0; slot < offsets[i].size(); ++slot) DrawEdge(i, slot, offsets[i][slot]);
      DrawNode(diagram.nodes[i], places_[i]);
    }
  }

  std::string Element(std::string_view attributes, std::string_view preamble) const {
    const Point size{high_.x - low_.x + 2 * kMargin, high_.y - low_.y + 2 * kMargin};
    return Concat("<svg", attributes,
                  R"( class="diagram" role="img" aria-label="combinator graph" width=")",
                  Number(size.x), "\" height=\"", Number(size.y), "\" viewBox=\"",
                  Pair({low_.x - kMargin, low_.y - kMargin}), " ", Pair(size), "\">", preamble,
                  R"(<path class="edge" d=")", edges_, R"("/><path class="edge redex" d=")", spine_,
                  R"("/><path class="link" d=")", links_, R"("/><path class="tip" d=")", tips_,
                  "\"/>", nodes_, "</svg>");
  }

 private:
  void Cover(Point point) {
    low_ = {std::min(low_.x, point.x), std::min(low_.y, point.y)};
    high_ = {std::max(high_.x, point.x), std::max(high_.y, point.y)};
  }

  void DrawNode(const Diagram::Node& node, Point at) {
    constexpr std::string_view kClasses[] = {"apply",    "function", "data",
                                             "variable", "name",     "cut"};
    const Point corner{at.x - Width(node) / 2, at.y - Height(node) / 2};
    Cover(corner);
    Cover({corner.x + Width(node), corner.y + Height(node)});
    const std::string style =
        Concat(" class=\"", kClasses[node.kind], node.in_redex ? " redex\"" : "\"");
    if (IsDot(node)) {
      nodes_ += Concat("<circle", style, " cx=\"", Number(at.x), "\" cy=\"", Number(at.y),
                       "\" r=\"", Number(kDot), "\"/>");
      return;
    }
    nodes_ += Concat("<rect", style, " x=\"", Number(corner.x), "\" y=\"", Number(corner.y),
                     "\" width=\"", Number(Width(node)), "\" height=\"", Number(Height(node)),
                     "\" rx=\"6\"/><text x=\"", Number(at.x), "\" y=\"", Number(at.y + 4.5), "\">",
                     XmlEscaped(node.label), "</text>");
  }

  void DrawEdge(size_t from, size_t slot, double offset) {
    const size_t to = diagram_.nodes[from].children[slot];
    const Diagram::Node& target = diagram_.nodes[to];
    const Point start = places_[from];
    Point end = places_[to];
    if (diagram_.IsTreeEdge(from, slot)) {
      if (!IsDot(target)) end.y -= kBoxHeight / 2;
      const bool spine = diagram_.nodes[from].in_redex && target.in_redex && slot == 0;
      (spine ? spine_ : edges_) += Concat("M", Pair(start), "L", Pair(end));
      return;
    }
    DrawLink(start, offset, target, end);
  }

  // It leaves as a child's edge would. It reaches a lower node from above, and any other from the
  // side, going round if it leaves on the far side of that node.
  void DrawLink(Point origin, double offset, const Diagram::Node& target, Point end) {
    const bool descends = end.y > origin.y;
    const double part = descends ? 0.3 : 0.6;
    const Point start{origin.x + offset * part, origin.y + kLevel * part};
    const bool round = !descends && (start.x - end.x) * offset >= 0;
    const double side = (round ? offset >= 0 : start.x > end.x) ? 1 : -1;
    const Point inward = descends ? Point{-side * 0.8, 0.6} : Point{-side, 0};
    const double least_reach = descends ? 14 : 30 + (origin.y - end.y) * 0.3;
    end = {end.x - inward.x * (Width(target) / 2 + 1), end.y - inward.y * (Height(target) / 2 + 1)};
    // A curve through a node would seem to start there, so the one that meets fewest is taken.
    Curve best{};
    size_t fewest = SIZE_MAX;
    for (const double stretch : {1.0, 0.8, 1.2, 0.6, 1.4, 0.45, 0.3, 1.9, 2.5}) {
      const double reach = least_reach * stretch;
      const Point leave{start.x + offset * part + (round ? side * reach : 0),
                        start.y + kLevel * part};
      Point arrive{end.x - inward.x * reach, end.y - inward.y * reach};
      if (round) arrive.x = side * std::max(side * arrive.x, side * leave.x);
      const Curve curve = {start, leave, arrive, end};
      const size_t met = NodesMet(curve, target);
      if (met < fewest) best = curve, fewest = met;
      if (met == 0) break;
    }
    for (const Point point : PointsOn(best)) Cover(point);
    links_ += Concat("M", Pair(origin), "L", Pair(start), "C", Pair(best[1]), " ", Pair(best[2]),
                     " ", Pair(end));
    const Point base{end.x - inward.x * 9, end.y - inward.y * 9};
    tips_ += Concat("M", Pair(end), "L", Pair({base.x + inward.y * 4, base.y - inward.x * 4}), " ",
                    Pair({base.x - inward.y * 4, base.y + inward.x * 4}), "Z");
  }

  size_t NodesMet(const Curve& curve, const Diagram::Node& target) const {
    constexpr double kClearance = 6;
    size_t count = 0;
    for (const Point point : PointsOn(curve)) {
      // Nodes are in breadth-first order, and so from top to bottom.
      auto place = std::ranges::lower_bound(places_, point.y - kLevel / 2, {}, &Point::y);
      for (; place != places_.end() && place->y < point.y + kLevel / 2; ++place) {
        const Diagram::Node& node = diagram_.nodes[place - places_.begin()];
        count += static_cast<size_t>(&node != &target &&
                                     std::abs(place->y - point.y) < Height(node) / 2 + kClearance &&
                                     std::abs(place->x - point.x) < Width(node) / 2 + kClearance);
      }
    }
    return count;
  }

  const Diagram& diagram_;
  std::vector<Point> places_;
  Point low_, high_;
  std::string edges_, spine_, links_, tips_, nodes_;
};

}  // namespace

std::string_view SvgStyle() {
  return R"(
.diagram { background: #fff; }
.diagram text { font: 13px "DejaVu Sans Mono", Menlo, Consolas, monospace; fill: #1c2430;
  text-anchor: middle; white-space: pre; }
.diagram .edge { fill: none; stroke: #8a94a3; stroke-width: 1.4; }
.diagram .link { fill: none; stroke: #7c4dcc; stroke-width: 1.4; stroke-dasharray: 5 3; }
.diagram .tip { fill: #7c4dcc; }
.diagram .apply { fill: #4a5566; }
.diagram .function { fill: #e3edfb; stroke: #5a8bd0; }
.diagram .data { fill: #e6f4e6; stroke: #5c9f63; }
.diagram .variable { fill: #fff; stroke: #8a94a3; }
.diagram .name { fill: #efe7fb; stroke: #7c4dcc; }
.diagram .cut { fill: #fff; }
.diagram .edge.redex { stroke: #d9660b; stroke-width: 3; }
.diagram circle.redex { fill: #d9660b; }
.diagram rect.redex { fill: #ffe2bf; stroke: #d9660b; stroke-width: 2; }
)";
}

std::string SvgElement(const Diagram& diagram) { return Drawing(diagram).Element("", ""); }

std::string SvgFile(const Diagram& diagram) {
  return Drawing(diagram).Element(R"( xmlns="http://www.w3.org/2000/svg")",
                                  Concat("<style>", SvgStyle(), "</style>")) +
         "\n";
}

}  // namespace lnf
