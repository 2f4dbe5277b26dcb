-- The programs of this folder in Haskell. usage: peers PROGRAM SIZE
{-# LANGUAGE BangPatterns, FlexibleContexts #-}
import Control.Monad
import Data.Array
import Data.Array.IO
import Data.List (foldl')
import qualified Data.Map.Strict as Map
import System.Environment

next :: Int -> Int
next x = x * 16807 `rem` 2147483647

-- Over a lazy array, as ours is.
subsequence :: Int -> Int
subsequence n = len n n
  where
    letters seed = listArray (1, n) [x `quot` 256 `rem` 4 | x <- iterate next seed]
    (xs, ys) = (letters 12345, letters 54321)
    table = listArray ((1, 1), (n, n)) [cell i j | i <- [1 .. n], j <- [1 .. n]]
    len i j = if i == 0 || j == 0 then 0 else table ! (i, j)
    cell i j
      | xs ! i == ys ! j = len (i - 1) (j - 1) + 1
      | otherwise = max (len (i - 1) j) (len i (j - 1))

{-# INLINE sieve #-}
sieve :: MArray a Bool IO => Int -> a Int Bool -> IO Int
sieve n marks = do
  let strike step i = when (i <= n) (writeArray marks i False >> strike step (i + step))
      sift p !found
        | p > n = return found
        | otherwise = do
            prime <- readArray marks p
            if prime then strike p (p * p) >> sift (p + 1) (found + 1) else sift (p + 1) found
  sift 2 0

unionFind :: Int -> IO Int
unionFind n = do
  links <- newArray (1, n) (-1) :: IO (IOUArray Int Int)
  let find i = do
        up <- readArray links i
        if up < 0 then return i else do
          above <- readArray links up
          if above < 0 then return up else writeArray links i above >> find above
      unions :: Int -> Int -> IO ()
      unions 0 _ = return ()
      unions k x = do
        a <- find (x `rem` n + 1)
        b <- find (next x `rem` n + 1)
        p <- readArray links a
        q <- readArray links b
        let (big, small) = if p < q then (a, b) else (b, a)
        when (a /= b) (writeArray links big (p + q) >> writeArray links small big)
        unions (k - 1) (next (next x))
  unions n 1
  foldM (\ !roots i -> (\link -> roots + fromEnum (link < 0)) <$> readArray links i) 0 [1 .. n]

dictionary :: Int -> [Int]
dictionary n = [Map.size tally, sum [Map.findWithDefault 0 key tally | key <- keys 2]]
  where
    keys seed = map (`rem` n) (take n (iterate next seed))
    tally = foldl' (\d key -> Map.insertWith (+) key 1 d) Map.empty (keys 1)

main :: IO ()
main = do
  [program, size] <- getArgs
  let n = read size
  case program of
    "subsequence" -> print (subsequence n)
    "sieve" -> (newArray (1, n) True :: IO (IOUArray Int Bool)) >>= sieve n >>= print
    "boxed-sieve" -> (newArray (1, n) True :: IO (IOArray Int Bool)) >>= sieve n >>= print
    "union-find" -> unionFind n >>= print
    _ -> print (dictionary n)
