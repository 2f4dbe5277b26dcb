module Main(main) where

import Data.List (foldl')

data Result a = Ok a [Int] | No
type Parser a = [Int] -> Result a

yield :: a -> Parser a
yield = Ok

bind :: Parser a -> (a -> Parser b) -> Parser b
bind p f input = case p input of { Ok v rest -> f v rest; No -> No }

orElse :: Parser a -> Parser a -> Parser a
orElse p q input = case p input of { No -> q input; result -> result }

satisfy :: (Int -> Bool) -> Parser Int
satisfy good (c:rest) = if good c then Ok c rest else No
satisfy _ [] = No

token :: Int -> Parser Int
token c = satisfy (c ==)

some, many :: Parser a -> Parser [a]
some p = bind p (\x -> bind (many p) (\xs -> yield (x:xs)))
many p = orElse (some p) (yield [])

chain :: Parser a -> Parser (a -> a -> a) -> Parser a
chain p op = bind p (more p op)

more :: Parser a -> Parser (a -> a -> a) -> a -> Parser a
more p op x = orElse (bind op (\f -> bind p (\y -> more p op (f x y)))) (yield x)

operator :: Int -> (Int -> Int -> Int) -> Parser (Int -> Int -> Int)
operator c f = bind (token c) (\_ -> yield (\x y -> f x y `mod` 1000003))

digit, number, factor, term, expr :: Parser Int
digit = bind (satisfy (\c -> c >= 48 && c <= 57)) (\c -> yield (c - 48))
number = bind (some digit) (\ds -> yield (foldl' (\n d -> n * 10 + d) 0 ds))
factor = orElse number (bind (token 40) (\_ -> bind expr (\v -> bind (token 41) (\_ -> yield v))))
term = chain factor (operator 42 (*))
expr = chain term (orElse (operator 43 (+)) (operator 45 (-)))

source :: Int -> Int -> [Int] -> [Int]
source 0 seed rest = 49 + seed `rem` 9 : 48 + seed `rem` 10 : rest
source depth seed rest =
  40 : source (depth - 1) (seed * 3 + 1)
         ([42, 43, 45] !! (seed `rem` 3) : source (depth - 1) (seed + 7) (41 : rest))

value :: Result Int -> Int
value (Ok v []) = v

main :: IO ()
main = print (sum [value (expr (source 12 seed [])) | seed <- [1..200]])
