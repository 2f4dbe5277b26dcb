// The vocabulary of typed random programs.
//
// A type is a letter:
//   N number     R float       B Boolean         S string           D any data
//   L list of N  M list of L   P pair of two L   T tree of N
//   F N → N      Q N → B       G N → N → N
//
// A form is source text with marks in it:
//   #X  an expression of type X; #* is one of the form's own type
//   +X  binds a new variable of type X      ^   ends the scope of the last variable
//   @n  the nth variable that the form binds, from 0
//   ~, $ and `text` are for the caller to fill in
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace lnf {

using Forms = std::vector<std::string_view>;

// What a program is mostly about.
enum class Topic : uint8_t { kGeneral, kLazyPairs, kPipelines, kData, kFloats, kPrelude };

// The types that a program on the topic likes for its parameters and results.
std::string_view TypesOf(Topic topic);
// Never empty for kGeneral.
const Forms& FormsOf(Topic topic, char type);
const Forms& FormsOfAnyType();
const Forms& LeavesOf(char type);
// Values at the edge of a representation, of the wrong type, or stuck.
const Forms& Oddities();

}  // namespace lnf
