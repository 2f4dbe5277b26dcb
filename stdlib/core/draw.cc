// DRAW: a list of lines as an SVG file.
#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <string>
#include <vector>

#include "runtime/numbers/number.h"
#include "runtime/system/whole_file.h"
#include "stdlib/core/action.h"
#include "stdlib/core/show.h"
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

// In pixels: the longer side of the drawing, and the space around it.
constexpr double kSide = 760, kMargin = 20;

constexpr size_t kCellsPerPause = 16;

struct PlanePoint {
  double x, y;
};
using Line = std::array<PlanePoint, 2>;

// False unless `line`, which is in normal form, is LINE (VEC x y) (VEC x y).
bool ReadLine(Heap& heap, Term line, Line& ends) {
  if (!line.IsConstruction(heap.symbols().Intern("LINE"), 2)) return false;
  for (size_t i = 0; i < ends.size(); ++i) {
    const Term end = Follow(Arguments(line)[i]);
    if (!end.IsConstruction(heap.symbols().Intern("VEC"), 2)) return false;
    const Term x = Follow(Arguments(end)[0]), y = Follow(Arguments(end)[1]);
    if (!x.IsNumber() || !y.IsNumber()) return false;
    // Halved, so that the difference of any two is finite.
    ends[i] = {ToDouble(x) / 2, ToDouble(y) / 2};
    if (!std::isfinite(ends[i].x) || !std::isfinite(ends[i].y)) return false;
  }
  return true;
}

// Lists may nest to any depth.
absl::Status ReadLines(ActionCall& call, std::vector<Line>& lines) {
  Heap& heap = call.heap();
  Root rest = heap.Keep(call.Take(1));
  Root outer = heap.Keep(kNil);  // the rest of each list around it
  for (size_t cells = 1;; ++cells) {
    // A cyclic list takes no steps of its own.
    const bool pauses = cells % kCellsPerPause == 0;
    const absl::StatusOr<Term> cell =
        call.Reduce(pauses ? Call(heap, Atom(known::kI), {*rest}) : *rest);
    if (!cell.ok() || (*cell == kNil && *outer == kNil)) return cell.status();
    if (*cell == kNil) {
      rest.Set((*outer).hd());
      outer.Set((*outer).tl());
      continue;
    }
    if (!cell->IsPair()) return call.Error(ShowTerm(heap, *cell) + " is not a list of lines");
    rest.Set(cell->tl());
    const absl::StatusOr<Term> item = call.Reduce(cell->hd());
    if (!item.ok()) return item.status();
    if (*item == kNil || item->IsPair()) {
      outer.Set(Pair(heap, *rest, *outer));
      rest.Set(*item);
      continue;
    }
    const absl::StatusOr<Term> line = call.Normalise(*item);
    if (!line.ok()) return line.status();
    if (lines.size() == lines.capacity()) heap.Require(3 * lines.size() * sizeof(Line));
    if (!ReadLine(heap, *line, lines.emplace_back())) {
      return call.Error("item " + std::to_string(lines.size()) + " is " + ShowTerm(heap, *line) +
                        ", not LINE (VEC x y) (VEC x y) with numbers that fit a float");
    }
  }
}

std::string Pixels(double value) {
  char text[32];
  return {text, std::to_chars(text, std::end(text), std::round(value * 100) / 100).ptr};
}

void WriteSvg(const std::vector<Line>& lines, WholeFile& file) {
  PlanePoint low = lines.empty() ? PlanePoint{} : lines[0][0], high = low;
  for (const Line& line : lines) {
    for (const PlanePoint end : line) {
      low = {std::min(low.x, end.x), std::min(low.y, end.y)};
      high = {std::max(high.x, end.x), std::max(high.y, end.y)};
    }
  }
  const double extent = std::max(high.x - low.x, high.y - low.y);
  const auto scaled = [&](double length) { return extent > 0 ? length / extent * kSide : 0; };
  const auto place = [&](PlanePoint point) {
    return Pixels(kMargin + scaled(point.x - low.x)) + " " +
           Pixels(kMargin + scaled(high.y - point.y));
  };
  const std::string width = Pixels(std::ceil(scaled(high.x - low.x)) + 2 * kMargin);
  const std::string height = Pixels(std::ceil(scaled(high.y - low.y)) + 2 * kMargin);
  file.Append(R"(<svg xmlns="http://www.w3.org/2000/svg" width=")" + width + "\" height=\"" +
              height + "\" viewBox=\"0 0 " + width + " " + height + "\">\n" +
              R"(<rect width="100%" height="100%" fill="#fff"/>)" + "\n" +
              R"(<g fill="none" stroke="#1c2430" stroke-linecap="round" stroke-linejoin="round" )" +
              "stroke-width=\"" + (lines.size() > 2000 ? "1" : "1.6") + "\">\n");
  // XML readers limit the length of an attribute.
  constexpr size_t kLinesPerPath = 500;
  for (size_t first = 0; first < lines.size(); first += kLinesPerPath) {
    file.Append("<path d=\"");
    std::string pen;
    for (size_t i = first; i < std::min(first + kLinesPerPath, lines.size()); ++i) {
      if (const std::string start = place(lines[i][0]); start != pen) file.Append("M" + start);
      pen = place(lines[i][1]);
      file.Append("L" + pen);
    }
    file.Append("\"/>\n");
  }
  file.Append("</g>\n</svg>\n");
}

absl::Status Draw(ActionCall& call) {
  const absl::StatusOr<std::string> path = call.PathToWrite(0);
  if (!path.ok()) return path.status();
  if (!path->ends_with(".svg") && !path->ends_with(".SVG")) {
    return call.Error("the picture is SVG, so its path must end in .svg");
  }
  std::vector<Line> lines;
  if (absl::Status status = ReadLines(call, lines); !status.ok()) return status;
  const auto file = WholeFile::Create(*path, call.stop_check());
  if (!file.ok()) return file.status();
  WriteSvg(lines, **file);
  return (*file)->Commit();
}

constexpr Action kDraw = {Draw};

constexpr Functor kFunctors[] = {
    {.name = "DRAW",
     .rules = "DRAW path lines writes a list of LINE (VEC x y) (VEC x y) as SVG\n"
              "Lists may nest. "
              "The drawing is scaled to fit, and y runs upward.",
     .needs = {kLazy, kLazy},
     .fire = MakeAction,
     .data = &kDraw},
};

}  // namespace

Family DrawFunctors() { return kFunctors; }

}  // namespace lnf
