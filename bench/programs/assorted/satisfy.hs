import Data.List (foldl')

assume :: Int -> [[Int]] -> [[Int]]
assume l clauses = [filter (/= negate l) c | c <- clauses, not (l `elem` c)]

shorter a b = if length a <= length b then a else b

satisfiable [] = True
satisfiable (c : cs) = case foldl' shorter c cs of
  [] -> False
  l : _ -> satisfiable (assume l (c : cs)) || satisfiable (assume (negate l) (c : cs))

literal s = (if even (s `quot` 64) then 1 else -1) * (1 + s `quot` 128 `rem` 50)
threes (a : b : c : rest) = [a, b, c] : threes rest
formula seed = take 213 (threes (map literal (tail (iterate (\s -> s * 48271 `rem` 2147483647) seed))))

main = print (length (filter (satisfiable . formula) [1 .. 100]))
