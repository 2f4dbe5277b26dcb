plus :: [Int] -> [Int] -> [Int]
plus = zipWith (\a b -> (a + b) `rem` 10007)
scale k = map (\a -> k * a `rem` 10007)
times (a : as) bs = a * head bs `rem` 10007 : plus (scale a (tail bs)) (times as bs)

trees k = t where t = k : times t t

main = print (sum [trees k !! 699 | k <- [1 .. 20]])
