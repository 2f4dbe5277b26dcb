span' _ [] = ([], [])
span' p (x : xs) = if p x then let (a, b) = span' p xs in (x : a, b) else ([], x : xs)

runs [] = []
runs (x : xs) = (x : same) : runs rest where (same, rest) = span' (== x) xs

say :: [Int] -> [Int]
say = concatMap (\run -> [length run, head run]) . runs

main = print (length (iterate say [1] !! 53))
