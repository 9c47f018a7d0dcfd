(** The definitions that Statements.v uses. Nothing is proved here.

    A vector is a list of reals, and n is its length. Three facts stay on paper, and are marked "On paper" below:
    that a recurrence computes the Dirichlet probability, that an integral has the properties asked of a law, and
    that length has those asked of the uniform variable. No function is required to be Borel: a theorem about all
    rules covers the Borel ones, and every rule that a theorem constructs is given by a formula. *)

From Coq Require Import QArith ClassicalDedekindReals.
From Coq Require Export Reals List Permutation.
Export ListNotations.
Open Scope R_scope.

(** * Notation *)

(** The truth value of a proposition, and the same as a number. *)
Definition holds (P : Prop) : bool := if sig_not_dec P then true else false.
Definition indicator (P : Prop) : R := if holds P then 1 else 0.

Definition product (x : list R) : R := fold_right Rmult 1 x.
Definition ones (n : nat) : list R := repeat 1 n.

(** x lies in [0, oo)^n; x lies in [0, 1]^n; no coordinate of x is below 1. *)
Definition input (n : nat) (x : list R) : Prop := length x = n /\ Forall (fun v => 0 <= v) x.
Definition sample (n : nat) (x : list R) : Prop := length x = n /\ Forall (fun v => 0 <= v <= 1) x.
Definition upper_orthant (x : list R) : Prop := Forall (fun v => 1 <= v) x.

(** * Gaffke's p-value *)

(** For positive weights cs and ds, [race cs ds] is P(sum of d E_d <= sum of c E_c), with independent unit
    exponentials. On paper: of the two first terms, c E_c is the larger with probability c / (c + d); the smaller is
    then spent, and by lack of memory the larger starts afresh. *)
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

(** [cdf knots t] is P(sum of k D_k <= t) for D uniform on the simplex, which is P(sum of (k - t) E_k <= 0). *)
Definition positives (x : list R) : list R := filter (fun v => holds (0 < v)) x.
Definition cdf (knots : list R) (t : R) : R :=
  race (positives (map (fun k => t - k) knots)) (positives (map (fun k => k - t) knots)).

(** K_n(x). The knot 0 belongs to the weight D_0. *)
Definition K (x : list R) : R := cdf (0 :: x) 1.

(** The same in rationals, so that Coq can compute it. [rational_K_agrees] ties it to K. *)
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

(** A_k(x). [C n k] is the standard library's n! / (k! (n - k)!). *)
Definition mean_product (k : nat) (x : list R) : R := elementary_symmetric k x / C (length x) k.

(** * Laws *)

(** A law is known by its expectations E f, and only those of functions with values in [0, 1] matter. They must be
    nonnegative, and a weighted average of two of them must not exceed the expectation of a function that lies above
    the same average. On paper: the integral under any probability law has these properties, and those in the next two
    definitions if its support and mean are as said there. (For an f that is not Borel, take the inner integral.) *)
Definition law : Type := (R -> R) -> R.
Definition payoff {T : Type} (f : T -> R) : Prop := forall x, 0 <= f x <= 1.
Definition expectation (E : law) : Prop :=
  (forall f, payoff f -> 0 <= E f) /\
  (forall p f g h, 0 <= p <= 1 -> payoff f -> payoff g -> payoff h ->
     (forall x, (1 - p) * f x + p * g x <= h x) -> (1 - p) * E f + p * E g <= E h).

(** A nonnegative variable of mean at most 1: if f lies below a rising line on [0, oo), then E f is at most the
    line's height at 1. *)
Definition null_law (E : law) : Prop :=
  expectation E /\
  forall f c lambda, payoff f -> 0 <= lambda -> (forall x, 0 <= x -> f x <= c + lambda * (x - 1)) -> E f <= c.

(** A variable in [0, 1] of mean mu: the same for any line, at mu. If mu is 0 or 1, the variable is constant. *)
Definition law_with_mean (mu : R) (E : law) : Prop :=
  expectation E /\
  (forall f c lambda, payoff f -> (forall x, 0 <= x <= 1 -> f x <= c + lambda * (x - mu)) -> E f <= c) /\
  (mu = 0 \/ mu = 1 -> forall f, payoff f -> E f <= f mu).

(** A finitely supported law is a list of pairs of an atom and its probability. *)
Definition average (atoms : list (R * R)) : law :=
  fun f => fold_right (fun atom total => snd atom * f (fst atom) + total) 0 atoms.
Definition finite_law (support : R -> Prop) (E : law) : Prop :=
  exists atoms, Forall (fun atom => support (fst atom) /\ 0 <= snd atom) atoms /\
                average atoms (fun _ => 1) = 1 /\ E = average atoms.
Definition finite_null_law (E : law) : Prop := finite_law (fun x => 0 <= x) E /\ E (fun x => x) <= 1.

(** Independence: the expectation of f(X_1, ..., X_n) is taken one variable at a time, as in Tonelli's theorem. *)
Fixpoint expect (laws : list law) (f : list R -> R) : R :=
  match laws with
  | [] => f []
  | E :: rest => E (fun v => expect rest (fun x => f (v :: x)))
  end.
Definition Pr (laws : list law) (event : list R -> Prop) : R := expect laws (fun x => indicator (event x)).

(** The laws of n independent variables, each of the given kind. They need not be the same. *)
Definition independent (n : nat) (kind : law -> Prop) (laws : list law) : Prop :=
  length laws = n /\ Forall kind laws.

(** No product null gives the event more than c, and a finitely supported one gives it c. So its capacity is c. *)
Definition largest_probability (n : nat) (event : list R -> Prop) (c : R) : Prop :=
  (forall laws, independent n null_law laws -> Pr laws event <= c) /\
  (exists laws, independent n finite_null_law laws /\ Pr laws event = c).

(** * Mergers *)

Definition rule : Type := list R -> R.

(** F has values in [0, 1], and is a p-value for n independent inputs of the given kind. *)
Definition valid_for (kind : law -> Prop) (n : nat) (F : rule) : Prop :=
  (forall x, input n x -> 0 <= F x <= 1) /\
  forall laws alpha, independent n kind laws -> 0 <= alpha <= 1 -> Pr laws (fun x => F x <= alpha) <= alpha.

(** The paper's notion lies between these two. A theorem concludes the first and asks only the second of a
    competitor, so that it implies the paper's either way. *)
Definition merger : nat -> rule -> Prop := valid_for null_law.
Definition finite_merger : nat -> rule -> Prop := valid_for finite_null_law.

Definition dominates (n : nat) (G F : rule) : Prop := forall x, input n x -> G x <= F x.
Definition strictly_dominates (n : nat) (G F : rule) : Prop :=
  dominates n G F /\ exists x, input n x /\ G x < F x.
Definition admissible (n : nat) (F : rule) : Prop :=
  merger n F /\ forall G, finite_merger n G -> ~ strictly_dominates n G F.

Definition symmetric (n : nat) (F : rule) : Prop := forall x y, input n x -> Permutation x y -> F x = F y.
Definition nonincreasing (n : nat) (F : rule) : Prop := forall x y, input n x -> Forall2 Rle x y -> F y <= F x.

(** m_n(x), the product of min(1, 1 / x_i), written so that nothing is divided by 0. *)
Definition atom_bound (x : list R) : R := product (map (fun v => 1 / Rmax 1 v) x).

(** * The rules that improve on K *)

(** The root tau(a, b), the rule K_2^ad, and the edge B_alpha(a) of its rejection region. *)
Definition tau (a b : R) : R := (b * (1 + a) + sqrt (b ^ 2 * (1 + a) ^ 2 - 4 * a * b)) / 2.
Definition Kad (x y : R) : R :=
  let a := Rmin x y in
  let b := Rmax x y in
  if holds (b <= 1) then 1 else if holds (a < 1) then 2 / tau a b - 1 / tau a b ^ 2 else 1 / (a * b).
Definition boundary (alpha a : R) : R := let s := sqrt (1 - alpha) in 1 / ((1 - s) * (1 + a * s)).

(** K_2^ad as a rule: on a list of two inputs. *)
Definition Kad_rule : rule := fun x => Kad (nth 0 x 0) (nth 1 x 0).

(** The coordinates other than 1, and the rule K-bar that looks at how many there are. *)
Definition nonneutral (x : list R) : list R := filter (fun v => holds (v <> 1)) x.
Definition Kbar : rule :=
  fun x => match nonneutral x with [] => 1 | [a] => K [a] | [a; b] => Kad a b | _ => K x end.

(** The cone above x holds the points that are at least x once their coordinates are suitably ordered; that is, whose
    sorted coordinates are at least those of x. For x = (a, b) with a <= b it is the paper's set U_(a,b).
    [capped x t] is min(K, t) on that cone, and K elsewhere. *)
Definition cone (x y : list R) : Prop := exists y', Permutation y y' /\ Forall2 Rle x y'.
Definition capped (x : list R) (t : R) : rule := fun y => if holds (cone x y) then Rmin (K y) t else K y.

(** The probability of b under the law of mean 1 on a and b. *)
Definition chance (a b : R) : R := (1 - a) / (b - a).

(** The cap of Theorem A at the point (a, B, ..., B) with n coordinates. *)
Definition corner_cap (n : nat) (a B : R) : R :=
  let k s := K (s :: repeat B (n - 1)) in
  let u := 1 / B ^ (n - 1) in
  let z := (B + 1) / (2 * B) in
  u + chance a (a * B) / chance z (k a / k z * (a * B)) * (k z - u).

(** * Randomized mergers *)

(** The uniform variable is known by the probability P A that it falls in a set A. All that is asked is that P be
    nonnegative, grow with the part of A in [0, 1], and give [0, t] its length. The theorems hold for every such P.
    On paper: Lebesgue measure is one. (For a set that is not Borel, take the outer measure.) *)
Definition uniform (P : (R -> Prop) -> R) : Prop :=
  (forall A, 0 <= P A) /\
  (forall A B : R -> Prop, (forall u, 0 <= u <= 1 -> A u -> B u) -> P A <= P B) /\
  (forall t, 0 <= t <= 1 -> P (fun u => u <= t) = t).

(** phi_alpha(x), the probability over the uniform variable that F rejects x. *)
Definition phi (P : (R -> Prop) -> R) (F : list R -> R -> R) (alpha : R) (x : list R) : R :=
  P (fun u => F x u <= alpha).

(** The uniform variable is independent of the inputs, so it is integrated first: the probability of rejection is the
    expectation of phi_alpha. *)
Definition randomized_valid_for (kind : law -> Prop) (P : (R -> Prop) -> R) (n : nat) (F : list R -> R -> R) : Prop :=
  (forall x u, input n x -> 0 <= u <= 1 -> 0 <= F x u <= 1) /\
  forall laws alpha, independent n kind laws -> 0 <= alpha <= 1 -> expect laws (phi P F alpha) <= alpha.

(** K_n^Pi(x; u). *)
Definition KPi (x : list R) (u : R) : R := if holds (upper_orthant x) then u / product x else K x.

(** * The confidence interval *)

(** The vectors x / theta and 1 - x. *)
Definition over (theta : R) (x : list R) : list R := map (fun v => v / theta) x.
Definition reflected (x : list R) : list R := map (fun v => 1 - v) x.

(** v is the q-quantile of the distribution function F: the infimum of the t with F t >= q. Asking also for F t > 0
    matters only at q = 0, where it gives the essential infimum, as in the paper. *)
Definition quantile (F : R -> R) (q v : R) : Prop :=
  (forall t, q <= F t -> 0 < F t -> v <= t) /\
  (forall w, (forall t, q <= F t -> 0 < F t -> w <= t) -> w <= v).

(** The ends of Gaffke's interval are quantiles of S, whose knots are 0 and x, and of T, whose knots are 1 and x. *)
Definition lower_end (alpha_L : R) (x : list R) (L : R) : Prop := quantile (cdf (0 :: x)) alpha_L L.
Definition upper_end (alpha_U : R) (x : list R) (U : R) : Prop := quantile (cdf (1 :: x)) (1 - alpha_U) U.

(** mu lies in the interval. It is open, but closed at 0 for a sample of zeros and at 1 for a sample of ones. *)
Definition interval (alpha_L alpha_U : R) (x : list R) (mu : R) : Prop :=
  exists L U, lower_end alpha_L x L /\ upper_end alpha_U x U /\
    (L < mu \/ mu = 0 /\ Forall (eq 0) x) /\ (mu < U \/ mu = 1 /\ Forall (eq 1) x).

(** The interval of Theorem C: Gaffke's, less the positive means that scale the sample s into the cone above x. *)
Definition raised_interval (x : list R) (alpha_L alpha_U : R) (s : list R) (mu : R) : Prop :=
  interval alpha_L alpha_U s mu /\ ~ (0 < mu /\ cone x (over mu s)).

(** For n independent observations in [0, 1] with a common mean, the set misses that mean with probability at most
    alpha. *)
Definition covers (n : nat) (set : list R -> R -> Prop) (alpha : R) : Prop :=
  forall mu laws, 0 <= mu <= 1 -> independent n (law_with_mean mu) laws -> Pr laws (fun x => ~ set x mu) <= alpha.
