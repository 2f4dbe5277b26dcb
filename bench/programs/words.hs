module Main(main) where

import Data.List (foldl')

data Tree = Leaf | Fork Tree String Int Tree

syllables :: [String]
syllables = ["ka", "lo", "mi", "nu", "pe", "ra", "si", "to"]

spell :: Int -> [String]
spell 0 = []
spell n = syllables !! (n `rem` 8) : spell (n `quot` 8)

noise :: [Int]
noise = iterate (\x -> (x * 1741 + 12345) `rem` 1048576) 1

text :: String
text = unwords [concat (spell (x `quot` 256 + 1)) | x <- take 60000 noise]

tally :: Tree -> String -> Tree
tally Leaf w = Fork Leaf w 1 Leaf
tally (Fork l k n r) w
  | w == k = Fork l k (n + 1) r
  | w < k = Fork (tally l w) k n r
  | otherwise = Fork l k n (tally r w)

score :: Tree -> Int
score Leaf = 0
score (Fork l k n r) = score l + n * n * length k + score r

main :: IO ()
main = print (score (foldl' tally Leaf (words text)))
