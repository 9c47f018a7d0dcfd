(** What is proved: one statement for each claim of the ledger, whose id stands in brackets. The words are defined in
    Definitions.v, and theorems.tsv names the file that proves each statement. Numbers of theorems are those of
    arXiv:2607.18661. Where a comment names no difference from the paper, there is none but those of Definitions.v. *)

From Gaffke Require Export Definitions.

(** * Safeguards: the definitions can be met, and can fail *)

(** Finitely supported laws are laws, of both kinds, and the uniform variable exists. *)
Definition finite_laws_are_null : Prop := forall E, finite_null_law E -> null_law E.

Definition finite_laws_have_their_mean : Prop :=
  forall E, finite_law (fun x => 0 <= x <= 1) E -> law_with_mean (E (fun x => x)) E.

Definition uniform_exists : Prop := exists P, uniform P.

(** Half of K_n is not a p-value, for any n. *)
Definition half_K_is_invalid : Prop := forall n, ~ merger n (fun x => K x / 2).

(** The K that Coq computes with is the K of the theorems. *)
Definition rational_K_agrees : Prop := forall x, Q2R (K_rational x) = K (map Q2R x).

(** * Section 2 *)

(** Theorem 2.1 [thm:VT]. For independent nonnegative inputs of mean at most 1, K_n is a p-value. *)
Definition K_is_valid : Prop :=
  forall n laws alpha, independent n null_law laws -> 0 <= alpha <= 1 -> Pr laws (fun x => K x <= alpha) <= alpha.

(** Theorem 2.2 [thm:master]. K_n e_k is at most the binomial coefficient; that is, K_n A_k is at most 1. *)
Definition elementary_symmetric_bounds : Prop :=
  forall n x k, input n x -> (k <= n)%nat ->
    K x * elementary_symmetric k x <= C n k /\ K x * mean_product k x <= 1.

(** * Section 3 *)

(** Lemma 3.4 [lem:ad-levelset]. At a mixed point, K_2^ad rejects exactly when b reaches B_alpha(a), which falls
    strictly between the two stated values. K_2^ad is symmetric and nonincreasing. *)
Definition Kad_level_sets : Prop :=
  (forall alpha, 0 < alpha < 1 ->
     (forall a b, 0 <= a < 1 -> 1 < b -> (Kad a b <= alpha <-> boundary alpha a <= b)) /\
     (forall a a', 0 <= a < a' -> boundary alpha a' < boundary alpha a) /\
     boundary alpha 0 = 1 / (1 - sqrt (1 - alpha)) /\ boundary alpha 1 = 1 / alpha) /\
  (forall x y, Kad x y = Kad y x) /\
  (forall x y x' y', 0 <= x <= x' -> 0 <= y <= y' -> Kad x' y' <= Kad x y).

(** Lemma 3.5 [lem:ad-dominance]. K_2^ad is at most K_2, and smaller exactly when the inputs are positive and lie on
    opposite sides of 1. *)
Definition Kad_dominates_K : Prop :=
  forall x y, 0 <= x -> 0 <= y ->
    Kad x y <= K [x; y] /\ (Kad x y < K [x; y] <-> 0 < Rmin x y < 1 /\ 1 < Rmax x y).

(** Theorem 3.6 [thm:Kad-validity]. K_2^ad is a merger. *)
Definition Kad_is_valid : Prop := merger 2 Kad_rule.

(** Theorem 3.7 [thm:Kad-optimality]. No merger below K_2 goes under K_2^ad anywhere. K_2^ad is admissible and below
    K_2, and every admissible merger below K_2 equals it. *)
Definition Kad_is_optimal : Prop :=
  (forall F, finite_merger 2 F -> dominates 2 F K -> dominates 2 Kad_rule F) /\
  admissible 2 Kad_rule /\ dominates 2 Kad_rule K /\
  (forall F, admissible 2 F -> dominates 2 F K -> forall x, input 2 x -> F x = Kad_rule x).

(** Corollary 3.8 [cor:golden-cap]. Above a mixed point, where min >= a and max >= b, K_2 may be capped at K_2^ad(a, b)
    and at nothing lower. At (1/2, 2) that cap is the golden section. *)
Definition golden_cap : Prop :=
  (forall a b, 0 <= a < 1 -> 1 < b ->
     (forall x y, cone [a; b] [x; y] <-> a <= Rmin x y /\ b <= Rmax x y) /\
     merger 2 (capped [a; b] (Kad a b)) /\
     (forall t, t < Kad a b -> ~ finite_merger 2 (capped [a; b] t))) /\
  Kad (1 / 2) 2 = (sqrt 5 - 1) / 2.

(** Proposition 3.9 [prop:ad-maxgap]. The greatest value of K_2 - K_2^ad, and the only two points that attain it. *)
Definition largest_gap : Prop :=
  let gap := (2 * sqrt 3 - 3) / 9 in
  let a := (3 - sqrt 3) / 2 in
  let b := sqrt 3 in
  0 <= a /\ 0 <= b /\
  forall x y, 0 <= x -> 0 <= y ->
    K [x; y] - Kad x y <= gap /\ (K [x; y] - Kad x y = gap <-> x = a /\ y = b \/ x = b /\ y = a).

(** * Section 4 *)

(** Theorem 4.1 [thm:Kbar-validity]. For n >= 2, K-bar is a merger that is at most K_n, and smaller at the points
    (a, b, 1, ..., 1) with 0 < a < 1 < b. So K_n is not admissible. *)
Definition Kbar_improves_K : Prop :=
  forall n, (2 <= n)%nat ->
    merger n Kbar /\ strictly_dominates n Kbar K /\
    (forall a b, 0 < a < 1 -> 1 < b -> Kbar (a :: b :: ones (n - 2)) < K (a :: b :: ones (n - 2))) /\
    ~ admissible n K.

(** Proposition 4.2 [prop:ad-faceoptimal]. A merger below K_n is at least K_2^ad(x, y) where x and y stand in any two
    places among ones, and at least K-bar wherever at most two coordinates differ from 1. *)
Definition Kbar_is_optimal_on_faces : Prop :=
  forall n F, finite_merger n F -> dominates n F K ->
    (forall i j k x y, (i + j + k + 2)%nat = n -> 0 <= x -> 0 <= y ->
       Kad x y <= F (ones i ++ x :: ones j ++ y :: ones k)) /\
    (forall x, input n x -> (length (nonneutral x) <= 2)%nat -> Kbar x <= F x).

(** Proposition 4.7 [prop:ad-K-exact-calibration]. For n >= 1 the rejection region of K_n at the level alpha has the
    capacity alpha. So self-calibration, which takes that capacity at the level K_n(x), returns K_n(x). *)
Definition K_is_exactly_calibrated : Prop :=
  forall n, (1 <= n)%nat ->
    (forall alpha, 0 <= alpha <= 1 -> largest_probability n (fun y => K y <= alpha) alpha) /\
    (forall x, input n x -> largest_probability n (fun y => K y <= K x) (K x)).

(** Lemma 4.11 [lem:ad-point-mass]. A product null can give the point x the mass m_n(x) and no more. So a merger is at
    least m_n, and a randomized one has m_n phi_alpha <= alpha. *)
Definition point_mass_bound : Prop :=
  forall n x, input n x ->
    largest_probability n (fun y => y = x) (atom_bound x) /\
    (forall F, finite_merger n F -> atom_bound x <= F x) /\
    (forall P F alpha, uniform P -> randomized_valid_for finite_null_law P n F -> 0 <= alpha <= 1 ->
       atom_bound x * phi P F alpha x <= alpha).

(** Theorem 4.13 [thm:ad-KPi-validity]. K^Pi is a randomized merger, at most K_n, and smaller on the upper orthant
    unless u = 1. So at some input it beats K_n almost surely, which makes K_n inadmissible among randomized mergers.
    The paper asks for n >= 1; this holds at n = 0 too. *)
Definition KPi_improves_K : Prop :=
  forall n,
    (forall P, uniform P -> randomized_valid_for null_law P n KPi) /\
    (forall x u, input n x -> 0 <= u <= 1 -> KPi x u <= K x /\ (upper_orthant x -> u < 1 -> KPi x u < K x)) /\
    (exists x, input n x /\ forall u, 0 <= u < 1 -> KPi x u < K x).

(** * Section 5 *)

(** Theorem 5.1 [thm:CI]. The interval misses the mean with probability at most alpha_L + alpha_U. The theorem's last
    clause, that the interval contains the sample mean, is false and is left out. *)
Definition interval_covers : Prop :=
  forall n alpha_L alpha_U, 0 <= alpha_L -> 0 <= alpha_U -> alpha_L + alpha_U < 1 ->
    covers n (interval alpha_L alpha_U) (alpha_L + alpha_U).

(** * Beyond the paper *)

(** Theorem A [beyond:every-n]. On the cone above (a, B, ..., B), K_n stays valid when capped at [corner_cap], which is
    below its value at that point. So for every n >= 2 a symmetric nonincreasing merger strictly dominates K_n. *)
Definition monotone_improvement : Prop :=
  forall n, (2 <= n)%nat ->
    (forall a B, 1 < B -> (B + 2) / (2 * B + 1) <= a < 1 ->
       let x := a :: repeat B (n - 1) in
       let H := capped x (corner_cap n a B) in
       corner_cap n a B < K x /\ merger n H /\ symmetric n H /\ nonincreasing n H /\ strictly_dominates n H K) /\
    (exists H, merger n H /\ symmetric n H /\ nonincreasing n H /\ strictly_dominates n H K).

(** Theorem B, in its first three rows [beyond:certified-caps]. Each of these caps is below K_n(x), and gives a
    symmetric nonincreasing merger that strictly dominates K_n. *)
Definition certified_caps : Prop :=
  let improves x t :=
    let n := length x in
    let H := capped x t in
    t < K x /\ merger n H /\ symmetric n H /\ nonincreasing n H /\ strictly_dominates n H K in
  improves [1 / 2; 2; 2] (7 / 20) /\ improves [1 / 2; 1 / 2; 70] (1 / 40) /\ improves [1 / 2; 2; 2; 2] (21 / 100).

(** Theorem C [beyond:interval-every-n]. For some x, [raised_interval] covers as Gaffke's interval does. It lies inside
    that interval by definition, and is a nonempty interval on every sample. On some sample its lower end is higher. *)
Definition shorter_interval : Prop :=
  forall n alpha_L alpha_U, (2 <= n)%nat -> 0 < alpha_L -> 0 <= alpha_U < 1 - alpha_L ->
    exists x, let J := raised_interval x alpha_L alpha_U in
      covers n J (alpha_L + alpha_U) /\
      (forall s, sample n s -> (exists mu, J s mu) /\ forall a b mu, J s a -> J s b -> a <= mu <= b -> J s mu) /\
      (exists s L e U, sample n s /\ lower_end alpha_L s L /\ upper_end alpha_U s U /\
         L < e < U /\ forall mu, J s mu <-> e < mu < U).

(** Theorem C at n = 3 and 95% [beyond:interval]. Raise the lower end to e(s), the smaller of twice the least
    observation and 1/70 of the greatest, and lower the upper end to 1 - e(1 - s). The interval still covers, and for
    one sample it loses the point 1/70, which Gaffke's open interval holds. *)
Definition shorter_interval_at_three : Prop :=
  let e s := Rmin (2 * fold_right Rmin 1 s) (fold_right Rmax 0 s / 70) in
  let I := interval (1 / 40) (1 / 40) in
  let J s mu := I s mu /\ (0 < mu -> e s < mu) /\ (mu < 1 -> mu < 1 - e (reflected s)) in
  let s := [1 / 140; 1 / 140; 1] in
  covers 3 J (1 / 20) /\ e s = 1 / 70 /\ I s (1 / 70) /\ ~ J s (1 / 70).
