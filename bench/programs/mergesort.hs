module Main(main) where

import Data.List (foldl')

merge :: (a -> a -> Bool) -> [a] -> [a] -> [a]
merge _ [] ys = ys
merge _ xs [] = xs
merge before (x:xs) (y:ys)
  | before y x = y : merge before (x:xs) ys
  | otherwise = x : merge before xs (y:ys)

pairs :: (a -> a -> Bool) -> [[a]] -> [[a]]
pairs before (a:b:runs) = merge before a b : pairs before runs
pairs _ runs = runs

rounds :: (a -> a -> Bool) -> [[a]] -> [a]
rounds _ [run] = run
rounds before runs = rounds before (pairs before runs)

noise :: [Int]
noise = iterate (\x -> (x * 1103515245 + 12345) `rem` 2147483648) 1

mix :: Int -> Int -> Int
mix h x = (h * 31 + x) `rem` 1000003

main :: IO ()
main = print (foldl' mix 0 (rounds (<) [[x] | x <- take 120000 noise]))
