data State = A | B | C | D | E | Halt
data Way = L | R
data Act = Act Int Way State
data Tape = Tape [Int] Int [Int]

rule :: State -> Int -> Act
rule A 0 = Act 1 R B
rule A 1 = Act 1 L C
rule B 0 = Act 1 R C
rule B 1 = Act 1 R B
rule C 0 = Act 1 R D
rule C 1 = Act 0 L E
rule D 0 = Act 1 L A
rule D 1 = Act 1 L D
rule E 0 = Act 1 R Halt
rule E 1 = Act 0 L A

shift L s (Tape [] _ r) = Tape [] 0 (s : r)
shift L s (Tape (x : l) _ r) = Tape l x (s : r)
shift R s (Tape l _ []) = Tape (s : l) 0 []
shift R s (Tape l _ (x : r)) = Tape (s : l) x r

run Halt (Tape l x r) = sum l + (x + sum r)
run q (Tape l x r) = case rule q x of Act s way next -> run next (shift way s (Tape l x r))

main = print (run A (Tape [] 0 []))
