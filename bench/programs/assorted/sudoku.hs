type Choice = (Int, Int, Int)

clash :: Choice -> Choice -> Bool
clash (r, c, d) (s, e, f) =
  d == f && or [r == s, c == e, r `quot` 3 == s `quot` 3 && c `quot` 3 == e `quot` 3]

finish :: [(Int, Int)] -> [Choice] -> Int
finish [] _ = 1
finish ((r, c) : open) made =
  sum [finish open ((r, c, d) : made) | d <- [1 .. 9], not (or (map (clash (r, c, d)) made))]

cells = [(r, c) | r <- [0 .. 8], c <- [0 .. 8]]
given (r, c) = (r * 5 + c * c) `rem` 3 == 0
digit (r, c) = 1 + (r * 3 + (r `quot` 3 + c)) `rem` 9

main = print (finish (take 30 (filter (not . given) cells)) [(fst p, snd p, digit p) | p <- cells, given p])
