-- Normalisation by evaluation, with closures: the twin of normalise-numeral.lam and
-- normalise-tree.lam. It prints the normal form as `lnf --ascii` does.
import Data.ByteString.Builder
import System.Environment (getArgs)
import System.IO (stdout)

data Value = Lam (Value -> Value) | Var !Int | App Value Value

infixl 9 %
(%) :: Value -> Value -> Value
Lam f % x = f x
f % x = App f x

name :: Int -> Builder
name depth = char7 (toEnum (fromEnum 'a' + depth))

whole, body, function, argument :: Int -> Value -> Builder
whole depth (Lam f) = char7 '\\' <> name depth <> body (depth + 1) (f (Var depth))
whole depth (App f x) = function depth f <> char7 ' ' <> argument depth x
whole _ (Var level) = name level
body depth (Lam f) = char7 ' ' <> name depth <> body (depth + 1) (f (Var depth))
body depth value = char7 '.' <> whole depth value
function = whole
argument _ (Var level) = name level
argument depth value = char7 '(' <> whole depth value <> char7 ')'

numeral :: Int -> Value
numeral n = Lam (\f -> Lam (\x -> iterate (f %) x !! n))

times, leaf, node :: Value
times = Lam (\m -> Lam (\n -> Lam (\f -> Lam (\x -> m % (n % f) % x))))
leaf = Lam (\l -> Lam (const l))
node = Lam (\a -> Lam (\b -> Lam (\l -> Lam (\n -> n % (a % l % n) % (b % l % n)))))

term :: String -> Value
term "numeral" = times % numeral 5 % (times % thousand % thousand)
  where
    ten = times % numeral 2 % numeral 5
    thousand = times % ten % (times % ten % ten)
term _ = (times % numeral 4 % numeral 5) % Lam (\t -> node % t % t) % leaf

main :: IO ()
main = do
  [which] <- getArgs
  hPutBuilder stdout (whole 0 (term which) <> char7 '\n')
