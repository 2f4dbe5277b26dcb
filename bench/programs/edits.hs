module Main(main) where

cells :: Int -> Int -> [Int] -> [Int] -> [Int]
cells x left (y:ys) (corner:above:row) = cell `seq` cell : cells x cell ys (above:row)
  where cell = min (min left above + 1) (if x == y then corner else corner + 1)
cells _ _ _ _ = []

distance :: [Int] -> [Int] -> [Int] -> Int
distance [] _ row = last row
distance (x:xs) ys row = last next `seq` distance xs ys next
  where edge = head row + 1
        next = edge : cells x edge ys row

noise :: Int -> [Int]
noise seed = map (\x -> x `quot` 1024 `rem` 4) (iterate (\x -> (x * 1741 + 12345) `rem` 1048576) seed)

main :: IO ()
main = print (distance (take 3000 (noise 1)) (take 3000 (noise 2)) [0..3000])
