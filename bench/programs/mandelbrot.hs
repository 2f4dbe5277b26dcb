module Main(main) where

escape :: Double -> Double -> Double -> Double -> Int -> Int
escape cx cy x y n
  | n == 255 || x * x + y * y > 4 = n
  | otherwise = escape cx cy (x * x - y * y + cx) (2 * x * y + cy) (n + 1)

place :: Int -> Double
place i = fromIntegral i / 300

main :: IO ()
main = print (sum [escape (place i - 1.5) (place j - 1) 0 0 0 | i <- [0..599], j <- [0..599]])
