// A deep program wraps a value many times over, by some kind of recursion, and then looks at it.
// Its work is in proportion to its depth, for which $ stands.
#include <array>

#include "tests/differential/typed_program.h"

namespace lnf {
namespace {

struct Shape {
  char type;
  Forms wrappers;   // each uses ~ once, and has its type
  Forms observers;  // each gives a small value
};

// clang-format off
const Shape& RandomShape(Dice& dice) {
  static const std::array<Shape, 7> shapes = {{
    {'N', {"(add1 ~)", "(+ ~ #N)", "(- #N ~)", "(rem (* 3 ~) 1009)", "(max ~ #N)", "(seq ~ #N)", "~",
           "(if (< ~ 0) #N #N)", "(case ~ 0 -> #N | +N -> (+ @0 1)^ endcase)", "(hd [~])",
           "(sum [#N,~])", "(+ 1.5 (* 0.5 ~))", "(sin ~)", "(hd [~,..])", "(mod (#F ~) 97)",
           "((λ +N (if (even @0) (idiv @0 2) (+ @0 #N))^) ~)", "(+ 4611686018427387903 ~)",
           "(lreduce! + ~ [1,2])", "(arg 1 (box ~))", "(par add1 ~)", "(length (sort [~,#N]))"},
          {"~", "[~,#N]"}},
    {'B', {"(not ~)", "(and ~ true)", "(or false ~)", "(if ~ #B #B)", "(= ~ #B)", "(alltrue [~,true])",
           "(e< (box ~) (box true))", "(member true [~])"},
          {"~", "(if ~ 1 2)"}},
    // A list that grows.
    {'L', {"[#N:~]", "[#N,#N:~]", "(append [#N] ~)", "(tl [0,#N:~])", "((λ +L (seq @0 [1:@0])^) ~)",
           "(case ~ [] -> [1] | [+N:+L] -> [add1 @0,@0:@1]^^ endcase)", "(if #B [#N:[]] [#N:~])"},
          {"(length ~)", "(sum ~)", "(first 3 (reverse ~))", "(rreduce + 0 ~)", "(last [0:~])",
           "((λ +L (= @0 (map i @0))^) ~)", "(length (filter #Q ~))", "(length (mkset ~))"}},
    // A list that passes through many stages.
    {'L', {"(map add1 ~)", "(map (c mod 7) (map #F ~))", "(filter (k true) ~)", "(append ~ [])",
           "(first 2 ~)", "(zip-with + ~ [1,..])", "[- ?c 1 | ?c <- ~]", "(drop 1 (accumulate max 0 ~))",
           "(interleave ~ [])", "(take-while numberp ~)", "(reverse ~)", "(fmap (c cons []) ~)"},
          {"(first 2 ~)", "(nullp ~)"}},
    {'P', {"(add-to-prefix #N ~)", "(push #N ~)", "([[#N:+L]:+L] where [@0:@1] = ^^~)",
           "((λ [+L:+L] [@1:[#N:@0]]^^) ~)", "((λ +P [[#N:hd @0]:tl @0]^) ~)",
           "(case ~ [+L:+L] -> [[#N:@0]:[#N:@1]]^^ endcase)"},
          {"(length (hd ~))", "(length (tl ~))", "((λ [+L:+L] [sum @0,sum @1]^^) ~)"}},
    {'T', {"(fork ~ #N leaf)", "(fork leaf #N ~)",
           "(case ~ leaf -> (fork leaf 1 leaf) | fork +T +N +T -> (fork (fork @2 @1 @0) 0 leaf)^^^ endcase)"},
          {"(height ~)", "((λ +T (= @0 (mirror (mirror @0)))^) ~)",
           "((λ +T (e< @0 (mirror (mirror @0)))^) ~)", "(length (mkset [~,leaf]))"}},
    {'F', {"(b ~ add1)", "(b (+ #N) ~)", "((λ +F (λ +N (@0 (+ @1 1))^)^) ~)", "(s (k ~) sub1)",
           "((λ +F (λ +N (- (@0 @1) @1)^)^) ~)", "(c (k ~) 0)", "(s (b max ~) i)"},
          {"(~ #N)", "(map ~ [1,2])"}},
  }};
  return shapes[dice.Roll(shapes.size())];
}

// Each defines `deep`, of one argument. The terms in backquotes get wrapped.
constexpr auto kRecursions = std::to_array<std::string_view>({
    "(define (go 0) #* (go +N) `(go (sub1 @0))`^)\n(define (deep ?) (go $))",
    "(define (go +N) (if (< @0 1) #* `(go (- @0 1))`)^)\n(define (deep ?) (go $))",
    "(define (go []) #* (go [+N:?more]) `(go ?more)`^)\n(define (deep ?) (go [1,..,$]))",
    "(define (go [+N:?more] ?p) (if (?p @0) #* `(go ?more ?p)`)^)\n(define (deep ?) (go [1,..] (= $)))",
    "(define (go 0 ?sum) ?sum (go +N ?sum) (go (sub1 @0) `?sum`)^)\n(define (deep ?) (go $ #*))",
    "(define (go 0 ?k) (?k #*) (go +N ?k) (go (sub1 @0) (λ ?r (?k `?r`)))^)\n(define (deep ?) (go $ i))",
    "(define (go 0) #* (go +N) `(back @0)`^)\n(define (back +N) `(go (sub1 @1))`^)\n(define (deep ?) (go $))",
    "(define (go 0 ? ? ? ? ? ? ?) #* (go +N +N +N +N +N +N +N +N) `(go (sub1 @0) @2 @3 @4 @5 @6 @7 @1)`^^^^^^^^)\n"
    "(define (deep ?) (go $ 1 2 3 4 5 6 7))",
    "(define (deep ?) ((?go $) whererec ?go +N = if (zerop @0) #* `(?go (sub1 @0))`^))",
    "(define (deep ?) (y (λ (?go +N) (if (zerop @0) #* `(?go (sub1 @0))`)^) $))",
    "(define (deep ?) (w i (λ (?self +N) (if (zerop @0) #* `(?self ?self (sub1 @0))`)^) $))",
    "(define (deep ?) (rreduce (λ (+N ?r) `?r`^) #* [1,..,$]))",
    "(define (deep ?) (lreduce (λ (?r +N) `?r`^) #* [1,..,$]))",
    "(define (deep ?) (num-red (λ (+N ?r) `?r`^) #* $))",
    "(define (deep ?) (prim-rec zerop (λ (+N ?r) `?r`^) sub1 #* $))",
    "(define (deep ?) (nth-power (λ ?r `?r`) $ #*))",
    "(define (deep ?) (nth-power2 (λ ?r `?r`) $ #*))",
    "(define (deep ?) ((last ?all) whererec ?all = [#*:zip-with (λ (+N ?r) `?r`^) [1,..,$] ?all]))",
});

// The prelude's own recursions.
constexpr auto kPreludeCalls = std::to_array<std::string_view>({
    "(length (hd (until-and-after [1,..] (= $))))", "(first 2 (tl (until-and-after [1,..] (= $))))",
    "(length (until (= $) [1,..]))", "(hd (after (= $) [1,..]))", "(sum (delete-nth $ [0,..,$]))",
    "(sum (remove $ [1,..,$]))", "(ldiff [1,..,$] [1,..,$])", "(hd (slow-reverse [1,..,$]))",
    "(product (map (k 1) [1,..,$]))", "(reduce max (map #F [1,..,$]))", "(alltrue (map numberp [1,..,$]))",
    "(length (append-list (map (k []) [1,..,$])))", "(maximum (first $ (map #F [0,..])))",
    "(assq $ (zip [1,..] [2,..]))", "(hd (sort-by #F [1,..,$]))", "(nth $ (accumulate + 0 [1,..]))",
});

constexpr std::string_view kHelpers[][2] = {
    {"(push ", "(define (push ?x [?a:?b]) [[?x:?a]:?b])\n"},
    {"(height ", "(define (height leaf) 0 (height (fork ?l ? ?r)) (add1 (max (height ?l) (height ?r))))\n"},
    {"(mirror ", "(define (mirror leaf) leaf (mirror (fork ?l ?n ?r)) (fork (mirror ?r) ?n (mirror ?l)))\n"},
};
// clang-format on

}  // namespace

std::string DeepProgram(Dice& dice, size_t depth) {
  FormWriter writer(dice, Topic::kGeneral, dice.OneIn(8) ? 20 : 0);
  const Shape& shape = RandomShape(dice);
  const auto wrap = [&](const Forms& forms, const std::function<void()>& inner) {
    writer.Expand(dice.Pick(forms), shape.type, 0, [&](std::string_view) { inner(); });
  };
  const auto part = [&](std::string_view term) {
    if (term == "$") return writer.Write(std::to_string(depth));
    const auto write = [&] { writer.Write(term); };
    if (!dice.OneIn(3)) return wrap(shape.wrappers, write);
    wrap(shape.wrappers, [&] { wrap(shape.wrappers, write); });
  };
  const bool of_prelude = dice.OneIn(6);
  if (!of_prelude) writer.Expand(dice.Pick(kRecursions), shape.type, 0, part);
  writer.Write("\n(define kept ");
  if (of_prelude) {
    writer.Expand(dice.Pick(kPreludeCalls), 0, 0, part);
  } else {
    wrap(shape.observers, [&] { writer.Write("(deep 0)"); });
  }
  writer.Write(")\n(define (result ?) 0)\n");
  std::string program = writer.Take();
  for (const auto& [call, definition] : kHelpers) {
    if (program.find(call) != program.npos) program += definition;
  }
  return program;
}

}  // namespace lnf
