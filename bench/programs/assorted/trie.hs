import Data.List (foldl')

data Trie = Trie Bool [(Char, Trie)]

insert [] (Trie _ children) = Trie True children
insert (c : cs) (Trie end children) = new `seq` Trie end new where new = below c cs children

below c cs [] = [(c, insert cs (Trie False []))]
below c cs ((d, t) : rest) =
  if c == d then let u = insert cs t in u `seq` (d, u) : rest
            else let r = below c cs rest in r `seq` (d, t) : r

nodes :: Trie -> Int
nodes (Trie _ children) = 1 + sum (map (nodes . snd) children)

build :: Int -> Trie
build k = foldl' (flip insert) (Trie False []) [show (i * k `rem` 99991) | i <- [1 .. 20000]]

main = print (sum (map (nodes . build) [7001 .. 7030]))
