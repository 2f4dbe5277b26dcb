// Small programs that between them reach every part of the machine.
#pragma once

#include <ostream>
#include <string_view>

namespace lnf {

struct Workload {
  std::string_view name;
  // Defines the shared value `answer`, so that a second try goes on from what the first left.
  std::string_view source;
  std::string_view answer;
};

inline void PrintTo(const Workload& workload, std::ostream* out) { *out << workload.name; }

inline constexpr Workload kWorkloads[] = {
    {"calls", "f ?n = if (< ?n 2) 1 (+ (f (- ?n 1)) (f (- ?n 2)))\nanswer = f 14", "610"},
    {"deep", "answer = rreduce + 0 [1,..,20000]", "200010000"},
    {"streams", "fibs = [0,1•zip-with + fibs (tl fibs)]\nanswer = rem (nth 301 fibs) 1000", "600"},
    {"gmp",
     "answer = [length (chars (show (exp 7 300))), rem (factorial 40) (add1 (exp 2 128)),\n"
     "          sum [div 1 ?n | ?n ε [1,..,10]], parse-number \"99999999999999999999\"]",
     "[254,176496280846824950617203951976446236645,7381\\2520,99999999999999999999]"},
    {"sets",
     "xs = {[rem (* ?n ?n) 41] | ?n ε [1,..,200]}\n"
     "answer = first 4 (sort (difference xs [[0],[2]]))",
     "[[1],[4],[5],[8]]"},
    {"strings", "answer = join \"-\" (reverse (split \",\" (show [1,..,4])))", "\"4]-3-2-[1\""},
    {"memo", ":memo f\nf ?n = if (< ?n 2) ?n (+ (f (- ?n 1)) (f (- ?n 2)))\nanswer = f 50",
     "12586269025"},
    {"processes", "answer = sum (nd-merge [1,..,50] (map (par + 1) [1,..,50]))", "2600"},
    {"logic",
     "(app [] ?y ?y) ←\n(app [?h•?t] ?y [?h•?z]) ← (app ?t ?y ?z)\n"
     "answer = sort [sum ?x | ∃(?y) (app ?x ?y [1,..,5]) & (even (length ?y))]",
     "[1,6,15]"},
    {"tables",
     ":table path\n(path ?x ?x) ←\n(path ?x ?z) ← (path ?x ?y) & (= ?z (rem (* ?y 3) 7))\n"
     "answer = sort [?y | (path 1 ?y)]",
     "[1,2,3,4,5,6]"},
    {"graphs",
     ":use graphs\nring = graph-of [[?n, next, rem (add1 ?n) 6] | ?n ε [0,..,5]]\n"
     "answer = [shortest-path 4 1 ring, strong-components (dun 3 ring), son 5 ring]",
     "[[3,4,5,0,1],[[0],[1],[2],[4],[5]],[0]]"},
    {"qlisp",
     ":use qlisp\nw = world-after (qprog assert (has ann (bag [1,2,1]))) empty-world\n"
     "answer = results (qprog is (has ?who (bag [?x, ?x, ?y])); return [?who,?y]) w",
     "[[ANN,2]]"},
    {"notation",
     ":use brand-x\nw = world-after (absorb \"[P Q]\") empty-world\n"
     "answer = length (run (inferiors p) w)",
     "1"},
};

}  // namespace lnf
