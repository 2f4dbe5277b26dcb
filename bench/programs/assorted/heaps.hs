import Data.List (foldl')

data Heap = Empty | Heap Int Int Heap Heap

rank Empty = 0
rank (Heap r _ _ _) = r

make x a b = if rank a >= rank b then Heap (rank b + 1) x a b else Heap (rank a + 1) x b a

meld Empty h = h
meld h Empty = h
meld (Heap r x a b) (Heap s y c d) =
  if x <= y then make x a (meld b (Heap s y c d)) else make y c (meld (Heap r x a b) d)

drain Empty = []
drain (Heap _ x a b) = x : drain (meld a b)

sorted = drain . foldl' (\h x -> meld (Heap 1 x Empty Empty) h) Empty
randoms = iterate (\s -> s * 48271 `rem` 2147483647)

main = print (sum [sum (zipWith (*) [1 ..] (sorted (take 10000 (randoms k)))) `rem` 1000 | k <- [1 .. 60]])
