data Vec = Vec Double Double Double
data Sphere = Sphere Vec Double
data Hit = Hit Double Vec

minus3 (Vec a b c) (Vec x y z) = Vec (a - x) (b - y) (c - z)
scale k (Vec a b c) = Vec (k * a) (k * b) (k * c)
dot (Vec a b c) (Vec x y z) = a * x + (b * y + c * z)
unit v = scale (1 / sqrt (dot v v)) v

scene = [Sphere (Vec (1.5 * i - 6) (sin i) (9 + cos i)) 0.9 | i <- [1 .. 8]]
light = unit (Vec (-1) 1 (-1))

hits ray (Sphere centre radius) = if gap < 0 then [] else [Hit far (unit (minus3 (scale far ray) centre))]
  where
    along = dot ray centre
    gap = radius * radius - (dot centre centre - along * along)
    far = along - sqrt gap

nearer (Hit s m) (Hit t n) = if t < s then Hit t n else Hit s m

shade [] = 0
shade (h : hs) = case foldl nearer h hs of Hit _ normal -> max 0 (dot normal light)

main = print (floor (sum [shade (concatMap (hits (unit (Vec (fromIntegral x) (fromIntegral y) 800))) scene)
                         | x <- [-700 .. 700 :: Int], y <- [-500 .. 500 :: Int]]) :: Int)
