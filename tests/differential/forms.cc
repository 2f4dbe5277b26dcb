#include "tests/differential/forms.h"

#include <map>

namespace lnf {
namespace {

using Vocabulary = std::map<char, Forms>;

// clang-format off
Vocabulary General() {
  return {
    {'N', {"(+ #N #N)", "(+ #N #N)", "(- #N #N)", "(* #N #N)", "(add1 #N)", "(sub1 #N)", "(minus #N)",
           "(idiv #N #N)", "(rem #N #N)", "(mod #N #N)", "(idiv #N 2)", "(rem #N 7)", "(mod #N 4)",
           "(div #N #N)", "(float #N)", "(sqrt (abs #N))", "(floor #N)", "(* #N 0.5)", "(max #N #N)",
           "(#F #N)", "(#F #N)", "(#G #N #N)", "(hd #L)", "(length #L)", "(sum #L)", "(nth #N #L)",
           "(last #L)", "(lreduce + #N #L)", "(lreduce! #G #N #L)", "(lreduce #G #N #L)",
           "(rreduce #G #N #L)", "(s + #F #N)", "(c - #N #N)"}},
    {'B', {"(< #N #N)", "(> #N #N)", "(<= #N #N)", "(>= #N #N)", "(= #N #N)", "(== #N #N)",
           "(zerop #N)", "(e< #N #N)", "(and #B #B)", "(or #B #B)", "(not #B)", "(nullp #L)",
           "(pairp #L)", "(member #N #L)", "(= #L #L)", "(= #T #T)", "(#Q #N)", "(= #B #B)"}},
    {'L', {"[#N:#L]", "[#N:#L]", "[#N,#N]", "(tl #L)", "(append #L #L)", "(map #F #L)",
           "(filter #Q #L)", "[#N,..,6]", "[5,3,..,#N]", "(first 4 [#N,..])",
           "(first 3 (iterate #F #N))", "(zip-with #G #L #L)", "(accumulate - #N #L)",
           "(interleave #L #L)", "(flatmap (λ +N #L^) #L)", "(drop-while #Q #L)", "(reverse #L)",
           "(drop #N #L)", "(mkset #L)", "((λ +L [+ ?c 1 | ?c <- @0; #B]^) #L)",
           "[* ?c ?d | ?c <- #L; ?d <- [1,..,?c]; < ?d #N]", "{#F ?c | ?c <- #L}",
           "(rreduce (λ (+N +L) #L^^) #L #L)", "(first 5 (+L whererec @0 = [#N:#L]^))"}},
    {'T', {"(fork #T #N #T)", "(rreduce (λ (+N +T) #T^^) #T #L)"}},
    {'F', {"(λ +N #N^)", "(λ +N #N^)", "(+ #N)", "(* #N)", "(b #F #F)", "(k #N)", "(c - #N)",
           "(s (b + #F) #F)", "(#G #N)", "(w #G)"}},
    {'G', {"(λ (+N +N) #N^^)", "(λ (+N +N) #N^^)", "(λ +N #F^)", "(c #G)", "(b #G #F)"}},
    {'Q', {"(λ +N #B^)", "(λ +N #B^)", "(< #N)", "(= #N)", "(b not #Q)", "(b #Q #F)"}},
    {'R', {"(+ #R #R)", "(- #R #R)", "(* #R #R)", "(div #R #R)", "(float #N)", "(minus #R)",
           "(sqrt (abs #R))", "(sqrt #R)", "(sin #R)", "(cos #R)", "(atan #R)", "(log (+ 1 (abs #R)))",
           "(log #R)", "(exp #R 2)", "(exp 1.5 #R)", "(+ #R #N)", "(* #N #R)", "(add1 #R)", "(sub1 #R)",
           "(max #R #R)", "(rem #R 1.5)", "(mod #R #R)", "(idiv #R 0.25)",
           "(lreduce! (λ (+R +N) #R^^) #R #L)", "(sum (map (λ +N #R^) #L))",
           "(nth 4 (iterate (λ +R #R^) #R))", "((λ +R #R^) #R)"}},
    {'S', {"(join #S [#S,#S])", "(show #N)", "(show #D)", "(hd (split #S #S))",
           "(join \"\" (reverse (chars #S)))", "(join \",\" (map show #L))",
           "(join \"\" (filter (λ +S #B^) (chars #S)))", "(last (sort [#S,#S]))", "((λ +S #S^) #S)"}},
    {'D', {"#N", "#S", "#L", "#T", "#R", "#B", "(box #D)", "(box #D #D)", "(tag #D #D #D)", "[#D:#D]",
           "[#D,#D]", "(constructor #D)", "(sort [#D,#D,#D])", "(mkset [#D,#D,#D])", "((box #D) #D)",
           "(arg 1 (box #D #D))", "(app-to-args 2 tag (box #D #D))", "((λ +D #D^) #D)"}},
    {'P', {"[#L:#L]", "[#L:#L]", "(add-to-prefix #N #P)", "(until-and-after (append #L [3]) (<= 3))",
           "((λ [+L:+L] [@1:@0]^^) #P)", "([[#N:+L]:+L] where [@0:@1] = ^^#P)",
           "(rreduce (λ (+N +P) #P^^) #P #L)", "(lreduce (λ ([+L:+L] +N) #P^^^) #P #L)",
           "(rreduce (λ (+N +P) ([[@0:+L]:+L] where [@3:@2] = @1^^)^^) #P #L)",
           "(+P whererec @0 = ^[[#N:first 2 (tl @0)]:#L])"}},
    {'M', {"[#L:#M]", "[#L,#L]", "(map (λ +N #L^) #L)", "(map (λ +L #L^) #M)", "(append #M #M)",
           "(filter (λ +L #B^) #M)", "(first 3 (iterate (λ +L #L^) #L))", "(perms (first 3 #L))",
           "(zip-with (λ (+N +L) #L^^) #L #M)", "(sort #M)", "[[+N,+N] | @0 <- ^^#L; @1 <- #L]"}},
  };
}

Vocabulary LazyPairs() {
  return {
    {'L', {"(hd #P)", "(tl #P)", "(case #P [+L:+L] -> #L^^ endcase)",
           "((seq 0 (k #L +L) +L) where [@0:@1] = ^^#P)", "((λ +P (append (hd @0) (tl @0))^) #P)",
           "(first 6 (+L whererec @0 = [#N:+L] & @1 = [#N:map ^^#F @0]))"}},
    {'N', {"(length (hd #P))", "(sum (tl #P))", "(hd [#N:#N])", "(tl [#N:#N])",
           "((+ +N (- #N +N)) where [@0:@1] = ^^[#N:#N])",
           "(+N whererec [@0,+N] = ^^[add1 @1,#N])"}},
    {'B', {"(= #P #P)", "(nullp (hd #P))", "(pairp #P)"}},
  };
}

Vocabulary Pipelines() {
  return {
    {'L', {"(map #F (filter #Q #L))", "(filter #Q (map #F #L))", "(append (map #F #L) (filter #Q #L))",
           "(zip-with #G (map #F #L) [#N,..])", "(first #N (map #F [#N,..]))", "[#N,..,12]",
           "(take-while (> 9) (accumulate + #N [1,..]))", "(drop #N (accumulate #G #N #L))",
           "(append-list #M)", "(fmap (λ +N #L^) #L)", "(map sum #M)", "(sort-by #F #L)",
           "[#G +N #N | @0 <- ^#L]", "[#G +N #N | @0 <- ^#L; #Q @0]",
           "[#G +N +N | @0 <- ^^#L; #Q @0; @1 <- #L; #Q (+ @0 @1)]",
           "[#G +N +N | @0 <- ^^#L; @1 <- (map (+ @0) #L)]", "[#G +N (length +L) | [@0:@1] <- ^^#M]",
           "[#G +N +N | [@0:@1] <- ^^(zip #L #L)]", "[+N | fork ? @0 ? <- ^[#T,#T,#T]]",
           "(first 5 {#G +N +N | @0 <- ^^#L; @1 <- #L})", "{#N,#N,#N}",
           "((λ +L (zip-with #G @0 (drop 1 @0))^) (map #F #L))"}},
    {'N', {"(sum #L)", "(length #L)", "(lreduce! #G #N #L)", "(lreduce #G #N #L)", "(rreduce #G #N #L)",
           "(reduce #G [#N:#L])", "(nth 2 (append #L [0,1]))", "(maximum [#N:#L])", "(length #M)",
           "((λ +L (+ (sum @0) (length @0))^) #L)"}},
    {'B', {"(member #N #L)", "(nullp #L)", "(true-for-all #Q #L)", "(anytrue (map #Q #L))"}},
  };
}

Vocabulary Data() {
  return {
    {'B', {"(= #D #D)", "(e< #D #D)", "(= #S #S)", "(e< #S #S)", "(e< #T #T)", "(e< #L #L)", "(= #M #M)",
           "((λ +D (= (box @0 #D) (box @0 #D))^) #D)", "((λ +D (e< [@0:#D] [@0:#D])^) #D)",
           "((λ +D (= @0 @0)^) #D)", "(= #D atom)", "(= [] #D)", "(member #D [#D,#D])", "(atomp #D)",
           "(numberp #D)", "(stringp #D)", "(integerp #D)", "(booleanp #D)", "(pairp #D)", "(nullp #D)",
           "(constructionp #D)", "(combinationp #D)", "(functionp #F)", "(unknownp #N)"}},
    {'N', {"(if #B #N #N)", "(if #B #N #N)", "(length (chars #S))", "(parse-number (show #N))",
           "(num-args #D)", "(case #S \"\" -> #N | \"a\" -> #N | \"abc\" -> #N | +S -> #N^ endcase)",
           "(case #D atom -> #N | box +D -> #N^ | box +D +D -> #N^^ | 1.5 -> #N | ? -> #N endcase)",
           "(case #D [[+D:?]:?] -> #N^ | box (box +D) -> #N^ | \"a\" -> #N | ? -> #N endcase)"}},
    {'L', {"(filter #Q #L)", "(map (b length chars) (split \",\" #S))"}},
  };
}

Vocabulary Floats() {
  return {
    {'N', {"#R", "#R", "(floor #R)", "(ceiling #R)", "(round #R)", "(exp #N 2)", "(exp 2 (rem #N 70))",
           "(gcd #N #N)", "(if #B #R #N)"}},
    {'B', {"(< #R #R)", "(> #R #N)", "(<= #N #R)", "(>= #R #R)", "(== #R #N)", "(= #R #R)",
           "(zerop #R)", "(e< #R #N)", "(integerp #N)"}},
    {'L', {"[#R,#R]", "[0.5,..,4]", "(first 4 [#R,#R,..])", "(map (λ +R #R^) #L)"}},
  };
}

Vocabulary Prelude() {
  return {
    {'L', {"(cons #N #L)", "(cdr [#N:#L])", "(first #N #L)", "(take-while #Q #L)", "(until #Q #L)",
           "(after (<= 2) (append #L [2]))", "(hd #P)", "(tl #P)", "(delete-nth 2 [#N,#N:#L])",
           "(remove #N #L)", "(ldiff #L #L)", "(map tl (zip #L #L))",
           "(map hd (cartesian-product #L #L))", "(append-list #M)", "(fmap (λ +N #L^) #L)",
           "(flatmap2 (λ +N #L^) #L)", "(quicksort #L)", "(slow-reverse #L)", "(fast-reverse #L)",
           "(add-element #N #L)", "(remove-element #N #L)", "(assq #N (map (λ +N [@0:#L]^) #L))",
           "(sort #L)", "(difference #L #L)", "(intersect #L #L)"}},
    {'N', {"(car [#N:#L])", "(last [#N:#L])", "(product #L)", "(min #N #N)", "(maximum [#N:#L])",
           "(minimum [#N:#L])", "(abs #N)", "(integer-square-root (w * #N))", "(num-red #G #N 3)",
           "(nth-power #F 3 #N)", "(nth-power2 #F 2 #N)", "(factorial (mod #N 25))",
           "(factorial2 (mod #N 25))", "(factorial3 (mod (floor #N) 8))",
           "(cond [[#B:#N],[#B:#N],[true:#N]])", "(prim-rec (> 1) #G sub1 #N 3)"}},
    {'B', {"(more-than-one-in #L)", "(true-for-all #Q #L)", "(alltrue [#B,#B])", "(anytrue [#B,#B])",
           "(element? #N #L)", "(even #N)", "(odd #N)"}},
  };
}

}  // namespace

const Forms& FormsOfAnyType() {
  static const Forms forms = {
      "(if #B #* #*)",
      "(if #B #* #*)",
      "(seq #N #*)",
      "((λ +N #*^) #N)",
      "((λ +L #*^) #L)",
      "((λ +F #*^) #F)",
      "((λ [+N:+L] #*^^) #L)",
      "(case #L [] -> #* | [+N:+L] -> #*^^ endcase)",
      "(case #N 0 -> #* | 1 -> #* | +N -> #*^ endcase)",
      "(case #T leaf -> #* | fork +T +N +T -> #*^^^ endcase)",
      "(y (λ (?go +N +*) (if (< @0 1) #* (?go (sub1 @0) #*))^^) #N #*)",
      "((λ ?s (?s ?s #N)) (λ (?s +N) (if (< @0 1) #* (?s ?s (sub1 @0)))^))",
      "(par (λ +N #*^) #N)",
      "(k #* #N)"};
  return forms;
}

const Forms& LeavesOf(char type) {
  static const Vocabulary leaves = {
    {'N', {"0", "1", "1", "2", "2", "3", "4", "5", "7", "-1", "-3", "10"}},
    {'R', {"1.0", "0.5", "1.5", "-2.25", "0.1", "3.0", "1e10", "1e-3", "-0.0", "2.5"}},
    {'B', {"true", "false"}},
    {'S', {"\"a\"", "\"\"", "\"abc\"", "\"a,b\"", "\"größe\"", "\"A longer text, of several words\""}},
    {'D', {"atom", "other", "1", "1.0", "\"a\"", "[]", "(box 1)", "(box atom 2)", "[1:2]", "1\\2"}},
    {'L', {"[]", "[1,2,3]", "[1,..,5]", "[4,0,-2,9]", "[7]"}},
    {'M', {"[]", "[[1],[],[2,3]]", "[[4,2]]"}},
    {'P', {"[[]:[]]", "[[1]:[2,3]]", "[[5,6]:[]]"}},
    {'T', {"leaf", "(fork leaf 1 leaf)", "(fork (fork leaf 2 leaf) 5 leaf)"}},
    {'F', {"add1", "sub1", "minus", "i", "(w +)", "(* 3)", "abs"}},
    {'G', {"+", "-", "*", "max", "k"}},
    {'Q', {"even", "odd", "zerop", "(< 1)", "(> 4)"}},
  };
  return leaves.at(type);
}

const Forms& Oddities() {
  static const Forms forms = {
      "4611686018427387903", "-4611686018427387904", "3037000500", "99999999999999999999", "0.5",
      "-2.0", "0.0", "1e308", "1\\3", "\"s\"", "\"text\"", "atom", "(hd [])", "(error \"e\")",
      "(box 1)", "[1:2]", "2.5", "9007199254740993"};
  return forms;
}
// clang-format on

std::string_view TypesOf(Topic topic) {
  switch (topic) {
    case Topic::kGeneral:
      return "NNNLLBTF";
    case Topic::kLazyPairs:
      return "PPPLLN";
    case Topic::kPipelines:
      return "LLLNNMFQG";
    case Topic::kData:
      return "BBNDDSST";
    case Topic::kFloats:
      return "RRRRNBL";
    case Topic::kPrelude:
      return "LLNNBPM";
  }
}

const Forms& FormsOf(Topic topic, char type) {
  static const std::map<Topic, Vocabulary> topics = {
      {Topic::kGeneral, General()}, {Topic::kLazyPairs, LazyPairs()},
      {Topic::kData, Data()},       {Topic::kPipelines, Pipelines()},
      {Topic::kFloats, Floats()},   {Topic::kPrelude, Prelude()}};
  static const Forms none;
  const Vocabulary& vocabulary = topics.at(topic);
  const auto found = vocabulary.find(type);
  return found == vocabulary.end() ? none : found->second;
}

}  // namespace lnf
