module Main(main) where

data Vec = Vec Double Double Double
data Body = Body Double Vec Vec

plus :: Vec -> Vec -> Vec
plus (Vec a b c) (Vec x y z) = Vec (a + x) (b + y) (c + z)

scale :: Double -> Vec -> Vec
scale k (Vec x y z) = Vec (k * x) (k * y) (k * z)

norm :: Vec -> Double
norm (Vec x y z) = x * x + y * y + z * z

pull :: Vec -> [Body] -> Vec
pull _ [] = Vec 0 0 0
pull p (Body m q _ : others) = plus (scale (m / (r * sqrt r)) d) (pull p others)
  where d = plus q (scale (-1) p)
        r = norm d + 0.01

move :: [Body] -> Body -> Body
move bodies (Body m p v) = Body m (plus p (scale 0.001 w)) w
  where w = plus v (scale 0.001 (pull p bodies))

spread :: [Body] -> Double
spread [] = 0
spread (Body _ p _ : others) = norm p + spread others

run :: Int -> [Body] -> Double
run 0 bodies = spread bodies
run n bodies = if spread bodies > 1e9 then 0 else run (n - 1) (map (move bodies) bodies)

planet :: Double -> Body
planet r = Body 0.001 (Vec r 0 (r / 10)) (Vec 0 (1 / sqrt r) 0)

sun :: Body
sun = Body 1 (Vec 0 0 0) (Vec 0 0 0)

main :: IO ()
main = print (floor (1000 * run 100000 (sun : map planet [1, 2, 4, 8])) :: Int)
