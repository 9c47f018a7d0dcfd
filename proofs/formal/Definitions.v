(** The definitions that Statements.v uses. Nothing is proved here. Numbers are those of arXiv:2607.18661.

    Coq knows no measure theory here, so four standard facts stay on paper:

    1. Independent unit exponentials, divided by their sum, are uniform on the simplex, and they lack memory. So the
       recurrence [race] computes the Dirichlet probability.
    2. An integral has the properties that are asked of a [law], and length has those asked of a [uniform] variable.
    3. Under independence an expectation may be taken one variable at a time (Tonelli's theorem), as [expect] does.
    4. The rules and events that the theorems construct from Borel ones are Borel. No definition asks for that, so a
       conclusion about all rules covers the Borel ones too.

    A key to Coq's notation:

    - [forall x, P] and [exists x, P] are the quantifiers. [~], [/\], [\/], [->] and [<->] are not, and, or, implies
      and "if and only if", each binding tighter than the next.
      [Prop] is the type of statements, and [<>] is "not equal".
    - [f x y] is f(x, y), and [fun x => e] is the function that takes x to e. [%nat] marks arithmetic on whole
      numbers, and [S j] is j + 1. Division by 0 gives 0, but no statement depends on that.
    - A vector is a list of reals, such as [[a; b]], and n is its [length]. [v :: x] puts v in front of x, [x ++ y]
      joins two lists, [repeat v n] is n copies of v, and [nth 0 x 0] is the first entry. [fst] and [snd] take a pair
      apart.
    - [map f x] applies f to each entry, [filter] keeps the entries that pass a test, and [fold_right op start x]
      combines them with op. [Forall P x] says that each entry has the property P, [Forall2 Rle x y] that x <= y in
      each coordinate, and [Permutation x y] that y is x in some order. *)

From Coq Require Import QArith ClassicalDedekindReals.
From Coq Require Export Reals List Permutation.
Export ListNotations.
Open Scope R_scope.

(** * Notation *)

(** Whether P is true. Classical logic decides it, as it does for the standard library's reals. *)
Definition holds (P : Prop) : bool := if sig_not_dec P then true else false.
(** 1 if P is true, and 0 if not. *)
Definition indicator (P : Prop) : R := if holds P then 1 else 0.
(** The product of the coordinates. *)
Definition product (x : list R) : R := fold_right Rmult 1 x.
(** The vector of n ones. *)
Definition ones (n : nat) : list R := repeat 1 n.
(** x has n coordinates, none negative. *)
Definition input (n : nat) (x : list R) : Prop := length x = n /\ Forall (fun v => 0 <= v) x.
(** x has n coordinates, all between 0 and 1. *)
Definition sample (n : nat) (x : list R) : Prop := length x = n /\ Forall (fun v => 0 <= v <= 1) x.
(** No coordinate of x is below 1. *)
Definition upper_orthant (x : list R) : Prop := Forall (fun v => 1 <= v) x.

(** * Gaffke's p-value *)

(** For positive weights, [race cs ds] is P(sum of d E_d <= sum of c E_c), with independent unit exponentials. It is 1
    if there is no d, and 0 if there is a d but no c. Otherwise c E_c exceeds d E_d with probability c / (c + d); the
    smaller term is then spent, and the larger starts afresh:

        race (c :: cs) (d :: ds) = c / (c + d) * race (c :: cs) ds + d / (c + d) * race cs (d :: ds). *)
Fixpoint race (cs ds : list R) : R :=
  match cs with
  | [] => match ds with [] => 1 | _ => 0 end
  | c :: cs' =>
      (fix against (ds : list R) : R :=
         match ds with
         | [] => 1
         | d :: ds' => c / (c + d) * against ds' + d / (c + d) * race cs' ds
         end) ds
  end.

(** The positive coordinates. *)
Definition positives (x : list R) : list R := filter (fun v => holds (0 < v)) x.
(** P(sum of k D_k <= t) over the knots k, for D uniform on the simplex. That is P(sum of (k - t) E_k <= 0). *)
Definition cdf (knots : list R) (t : R) : R :=
  race (positives (map (fun k => t - k) knots)) (positives (map (fun k => k - t) knots)).
(** K_n(x). The knot 0 belongs to the weight D_0. *)
Definition K (x : list R) : R := cdf (0 :: x) 1.

(** The recurrence again, in reduced fractions. *)
Fixpoint race_rational (cs ds : list Q) : Q :=
  match cs with
  | [] => match ds with [] => 1 | _ => 0 end
  | c :: cs' =>
      (fix against (ds : list Q) : Q :=
         match ds with
         | [] => 1
         | d :: ds' => Qred ((c * against ds' + d * race_rational cs' ds) / (c + d))
         end) ds
  end%Q.
(** K_n at a rational point, which Coq can compute. [rational_K_agrees] ties it to K. *)
Definition K_rational (x : list Q) : Q :=
  let positives := filter (fun v => negb (Qle_bool v 0)) in
  race_rational (positives (map (fun k => 1 - k) (0 :: x)))%Q (positives (map (fun k => k - 1) (0 :: x)))%Q.

(** e_k(x), the sum of the products of k coordinates: those without the first one, and those with it. *)
Fixpoint elementary_symmetric (k : nat) (x : list R) : R :=
  match k, x with
  | O, _ => 1
  | S _, [] => 0
  | S j, v :: rest => elementary_symmetric k rest + v * elementary_symmetric j rest
  end.
(** A_k(x), the mean of those products. [C n k] is the standard library's n! / (k! (n - k)!). *)
Definition mean_product (k : nat) (x : list R) : R := elementary_symmetric k x / C (length x) k.
(** SymPol's p-value, the reciprocal of the greatest of A_0, ..., A_n. *)
Definition p_SP (x : list R) : R := 1 / fold_right Rmax 0 (map (fun k => mean_product k x) (seq 0 (S (length x)))).

(** * Laws *)

(** A law E is known by the expectation E f that it gives to each function f. *)
Definition law : Type := (R -> R) -> R.
(** f has its values between 0 and 1. The next three definitions ask nothing about other functions. *)
Definition payoff {T : Type} (f : T -> R) : Prop := forall x, 0 <= f x <= 1.

(** Expectations are nonnegative, and a weighted average of two is at most the expectation of any function that lies
    above the same average. The integral under a probability law has these properties; for an f that is not Borel,
    take the inner integral. *)
Definition expectation (E : law) : Prop :=
  (forall f, payoff f -> 0 <= E f) /\
  (forall p f g h, 0 <= p <= 1 -> payoff f -> payoff g -> payoff h ->
     (forall x, (1 - p) * f x + p * g x <= h x) -> (1 - p) * E f + p * E g <= E h).

(** A nonnegative variable of mean at most 1: if f lies below a nondecreasing line for x >= 0, then E f is at most the
    line's height at 1. *)
Definition null_law (E : law) : Prop :=
  expectation E /\
  forall f c lambda, payoff f -> 0 <= lambda -> (forall x, 0 <= x -> f x <= c + lambda * (x - 1)) -> E f <= c.

(** A variable in [0, 1] of mean mu: the same for any line, at mu. If mu is 0 or 1, the variable is constant. *)
Definition law_with_mean (mu : R) (E : law) : Prop :=
  expectation E /\
  (forall f c lambda, payoff f -> (forall x, 0 <= x <= 1 -> f x <= c + lambda * (x - mu)) -> E f <= c) /\
  (mu = 0 \/ mu = 1 -> forall f, payoff f -> E f <= f mu).

(** The sum of w f(v) over a list of pairs (v, w), each an atom and its probability. *)
Definition average (atoms : list (R * R)) : law :=
  fun f => fold_right (fun atom total => snd atom * f (fst atom) + total) 0 atoms.
(** A law with finitely many atoms, all in the given set. Being a finite sum, it applies to every function. *)
Definition finite_law (support : R -> Prop) (E : law) : Prop :=
  exists atoms, Forall (fun atom => support (fst atom) /\ 0 <= snd atom) atoms /\
                average atoms (fun _ => 1) = 1 /\ E = average atoms.
(** Such a law with no negative atom and with mean at most 1. *)
Definition finite_null_law (E : law) : Prop := finite_law (fun x => 0 <= x) E /\ E (fun x => x) <= 1.

(** The probability of b under Q_(a,b), the law of mean 1 on a and b. *)
Definition chance (a b : R) : R := (1 - a) / (b - a).
(** The laws of Lemma 3.2: a point mass in [0, 1], or some Q_(a,b). *)
Definition elementary_law (E : law) : Prop :=
  (exists a, 0 <= a <= 1 /\ E = average [(a, 1)]) \/
  (exists a b, 0 <= a < 1 /\ 1 < b /\ E = average [(a, 1 - chance a b); (b, chance a b)]).

(** The expectation of f(X_1, ..., X_n), taken one variable at a time. This is where independence enters. *)
Fixpoint expect (laws : list law) (f : list R -> R) : R :=
  match laws with
  | [] => f []
  | E :: rest => E (fun v => expect rest (fun x => f (v :: x)))
  end.
(** The probability of an event is the expectation of its indicator. *)
Definition Pr (laws : list law) (event : list R -> Prop) : R := expect laws (fun x => indicator (event x)).
(** The marginal laws of n independent variables, each of the given kind. They need not be the same. *)
Definition independent (n : nat) (kind : law -> Prop) (laws : list law) : Prop :=
  length laws = n /\ Forall kind laws.

(** No product null gives the event more than c. *)
Definition capacity_at_most (n : nat) (event : list R -> Prop) (c : R) : Prop :=
  forall laws, independent n null_law laws -> Pr laws event <= c.
(** c is the least such bound, the event's capacity. *)
Definition capacity (n : nat) (event : list R -> Prop) (c : R) : Prop :=
  capacity_at_most n event c /\ forall c', capacity_at_most n event c' -> c <= c'.
(** c is such a bound, and a finitely supported null attains it. So it is the capacity. *)
Definition largest_probability (n : nat) (event : list R -> Prop) (c : R) : Prop :=
  capacity_at_most n event c /\ exists laws, independent n finite_null_law laws /\ Pr laws event = c.

(** * Mergers *)

(** A rule turns a vector of inputs into a number. *)
Definition rule : Type := list R -> R.

(** F has values in [0, 1], and is a p-value for n independent inputs of the given kind. *)
Definition valid_for (kind : law -> Prop) (n : nat) (F : rule) : Prop :=
  (forall x, input n x -> 0 <= F x <= 1) /\
  forall laws alpha, independent n kind laws -> 0 <= alpha <= 1 -> Pr laws (fun x => F x <= alpha) <= alpha.
(** Valid for every null law. For a Borel F this asks at least what the paper's definition does. *)
Definition merger : nat -> rule -> Prop := valid_for null_law.
(** Valid for finitely supported null laws, which asks at most what the paper's does. [finite_laws_suffice] shows that
    the two are the same, so both are the paper's. *)
Definition finite_merger : nat -> rule -> Prop := valid_for finite_null_law.

(** G is at most F at every input. *)
Definition dominates (n : nat) (G F : rule) : Prop := forall x, input n x -> G x <= F x.
(** G is also smaller at some input. *)
Definition strictly_dominates (n : nat) (G F : rule) : Prop :=
  dominates n G F /\ exists x, input n x /\ G x < F x.
(** F is a merger that no merger strictly dominates. Unlike the paper's, these competitors need not be Borel. *)
Definition admissible (n : nat) (F : rule) : Prop :=
  merger n F /\ forall G, finite_merger n G -> ~ strictly_dominates n G F.
(** No merger of the given class strictly dominates F. *)
Definition admissible_among (class : rule -> Prop) (n : nat) (F : rule) : Prop :=
  forall G, class G -> finite_merger n G -> ~ strictly_dominates n G F.

(** The order of the inputs does not matter to F. *)
Definition symmetric (n : nat) (F : rule) : Prop := forall x y, input n x -> Permutation x y -> F x = F y.
(** Raising inputs cannot raise F. *)
Definition nonincreasing (n : nat) (F : rule) : Prop := forall x y, input n x -> Forall2 Rle x y -> F y <= F x.

(** F, lowered to at most t on a set. A cap is the case of K and a cone. *)
Definition lowered (F : rule) (set : list R -> Prop) (t : R) : rule :=
  fun y => if holds (set y) then Rmin (F y) t else F y.
(** The class holds F, and F lowered on any one set [around x]. The class of all rules does, and so does that of the
    Borel rules if F and those sets are Borel. *)
Definition holds_lowerings (class : rule -> Prop) (around : list R -> list R -> Prop) (F : rule) : Prop :=
  class F /\ forall x t, class (lowered F (around x) t).

(** The criterion of Theorem 4.4: for each t below F(x), at some level from t up to F(x) the rejection region has no
    room for the set [around x]. *)
Definition no_room (around : list R -> list R -> Prop) (n : nat) (F : rule) : Prop :=
  forall x t, input n x -> 0 <= t < F x ->
    exists alpha, t <= alpha < F x /\ ~ capacity_at_most n (fun y => F y <= alpha \/ around x y) alpha.

(** m_n(x), the product of min(1, 1 / x_i), written so that nothing is divided by 0. *)
Definition atom_bound (x : list R) : R := product (map (fun v => 1 / Rmax 1 v) x).

(** * The rules that improve on K *)

(** The larger root of t^2 - b (1 + a) t + a b. *)
Definition tau (a b : R) : R := (b * (1 + a) + sqrt (b ^ 2 * (1 + a) ^ 2 - 4 * a * b)) / 2.
(** K_2^ad (Definition 3.3). It differs from K_2 only at a mixed point, one with a < 1 < b. *)
Definition Kad (x y : R) : R :=
  let a := Rmin x y in
  let b := Rmax x y in
  if holds (b <= 1) then 1 else if holds (a < 1) then 2 / tau a b - 1 / tau a b ^ 2 else 1 / (a * b).
(** The same as a rule, on a list of two inputs. *)
Definition Kad_rule : rule := fun x => Kad (nth 0 x 0) (nth 1 x 0).
(** B_alpha(a), which Lemma 3.4 shows to be the least b at which K_2^ad rejects (a, b). *)
Definition boundary (alpha a : R) : R := let s := sqrt (1 - alpha) in 1 / ((1 - s) * (1 + a * s)).

(** The coordinates other than 1. *)
Definition nonneutral (x : list R) : list R := filter (fun v => holds (v <> 1)) x.
(** K-bar: with none, one or two such coordinates it applies 1, K_1 or K_2^ad to them, and with more it is K_n. *)
Definition Kbar : rule :=
  fun x => match nonneutral x with [] => 1 | [a] => K [a] | [a; b] => Kad a b | _ => K x end.

(** y is in the cone above x: in some order its coordinates are at least those of x, which is to say that they are
    once both are sorted. For x = (a, b) with a <= b this is the paper's set U_(a,b). *)
Definition cone (x y : list R) : Prop := exists y', Permutation y y' /\ Forall2 Rle x y'.
(** The rule that is min(K, t) on the cone above x, and K elsewhere. *)
Definition capped (x : list R) (t : R) : rule := fun y => if holds (cone x y) then Rmin (K y) t else K y.
(** The cap t of Theorem A at the point (a, B, ..., B) with n coordinates: a weighted average of u and k(z). *)
Definition corner_cap (n : nat) (a B : R) : R :=
  let k s := K (s :: repeat B (n - 1)) in
  let u := 1 / B ^ (n - 1) in
  let z := (B + 1) / (2 * B) in
  u + chance a (a * B) / chance z (k a / k z * (a * B)) * (k z - u).

(** * Randomized mergers *)

(** The uniform variable is known by the probability P A that it falls in a set A. All that is asked is that P be
    nonnegative, grow with the part of A in [0, 1], and give [0, t] its length. The theorems hold for every such P,
    and so for the outer Lebesgue measure of the part of A in [0, 1]. *)
Definition uniform (P : (R -> Prop) -> R) : Prop :=
  (forall A, 0 <= P A) /\
  (forall A B : R -> Prop, (forall u, 0 <= u <= 1 -> A u -> B u) -> P A <= P B) /\
  (forall t, 0 <= t <= 1 -> P (fun u => u <= t) = t).

(** phi_alpha(x), the probability over the uniform variable that F rejects x. *)
Definition phi (P : (R -> Prop) -> R) (F : list R -> R -> R) (alpha : R) (x : list R) : R :=
  P (fun u => F x u <= alpha).

(** F is a randomized merger (Definition 4.9). The uniform variable is independent of the inputs, so it may be
    integrated first: the probability of rejection is the expectation of phi_alpha. *)
Definition randomized_valid_for (kind : law -> Prop) (P : (R -> Prop) -> R) (n : nat) (F : list R -> R -> R) : Prop :=
  (forall x u, input n x -> 0 <= u <= 1 -> 0 <= F x u <= 1) /\
  forall laws alpha, independent n kind laws -> 0 <= alpha <= 1 -> expect laws (phi P F alpha) <= alpha.

(** K_n^Pi(x; u) (Definition 4.12): u over the product on the upper orthant, and K_n elsewhere. *)
Definition KPi (x : list R) (u : R) : R := if holds (upper_orthant x) then u / product x else K x.

(** * The confidence interval *)

(** The vector x / theta. *)
Definition over (theta : R) (x : list R) : list R := map (fun v => v / theta) x.
(** The vector 1 - x. *)
Definition reflected (x : list R) : list R := map (fun v => 1 - v) x.

(** v is the q-quantile of the distribution function F: the infimum of the t with F t >= q. Asking also for F t > 0
    matters only at q = 0, where it gives the essential infimum, as in the paper. *)
Definition quantile (F : R -> R) (q v : R) : Prop :=
  (forall t, q <= F t -> 0 < F t -> v <= t) /\
  (forall w, (forall t, q <= F t -> 0 < F t -> w <= t) -> w <= v).
(** L is the alpha_L-quantile of S, the Dirichlet average of 0 and the sample. *)
Definition lower_end (alpha_L : R) (x : list R) (L : R) : Prop := quantile (cdf (0 :: x)) alpha_L L.
(** U is the (1 - alpha_U)-quantile of T, the Dirichlet average of 1 and the sample. *)
Definition upper_end (alpha_U : R) (x : list R) (U : R) : Prop := quantile (cdf (1 :: x)) (1 - alpha_U) U.

(** mu lies in Gaffke's interval. It is open, but closed at 0 for a sample of zeros and at 1 for a sample of ones. *)
Definition interval (alpha_L alpha_U : R) (x : list R) (mu : R) : Prop :=
  exists L U, lower_end alpha_L x L /\ upper_end alpha_U x U /\
    (L < mu \/ (mu = 0 /\ Forall (eq 0) x)) /\ (mu < U \/ (mu = 1 /\ Forall (eq 1) x)).
(** The interval of Theorem C: Gaffke's, less the positive means that scale the sample s into the cone above x. *)
Definition raised_interval (x : list R) (alpha_L alpha_U : R) (s : list R) (mu : R) : Prop :=
  interval alpha_L alpha_U s mu /\ ~ (0 < mu /\ cone x (over mu s)).

(** For n independent observations in [0, 1] with a common mean, the set misses that mean with probability at most
    alpha. *)
Definition covers (n : nat) (set : list R -> R -> Prop) (alpha : R) : Prop :=
  forall mu laws, 0 <= mu <= 1 -> independent n (law_with_mean mu) laws -> Pr laws (fun x => ~ set x mu) <= alpha.
