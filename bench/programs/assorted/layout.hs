data Doc = Text Int | Gap | Both Doc Doc | Group Doc
data Piece = Newline | Piece Int deriving Eq

fits room [] = room >= 0
fits room (piece : rest) = room >= 0 && case piece of { Newline -> True; Piece n -> fits (room - n) rest }

place :: Int -> Int -> [(Bool, Doc)] -> [Piece]
place _ _ [] = []
place width column ((flat, doc) : rest) = case doc of
  Text n -> Piece n : place width (column + n) rest
  Gap -> if flat then Piece 1 : place width (column + 1) rest else Newline : place width 0 rest
  Both a b -> place width column ((flat, a) : (flat, b) : rest)
  Group a -> let line = place width column ((True, a) : rest)
             in if flat || fits (width - column) line then line else place width column ((False, a) : rest)

tree :: Int -> Doc
tree 0 = Text 3
tree n = Group (Both (Text 1) (Both (tree (n - 1)) (Both Gap (Both (tree (n - 1)) (Text 1)))))

main = print (sum [length (filter (== Newline) (place width 0 [(False, tree 13)])) | width <- [20 .. 100]])
