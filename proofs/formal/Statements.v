(** What is proved: one statement for each claim of the ledger that Coq proves, whose id stands in brackets.
    Definitions.v defines the words and has a key to the notation, and theorems.tsv names the file that proves each
    statement. Numbered theorems are those of arXiv:2607.18661, and lettered ones those of docs/proofs/improvement.md.
    A statement holds for every n from 0 on unless it says otherwise, where the paper often starts at 1 or 2. Any other
    difference from the paper is named in the statement's comment, or in that of a word that it uses. *)

From Gaffke Require Export Definitions.

(** * Safeguards: the definitions can be met, and can fail *)

(** A finitely supported law of mean at most 1 is a null law. *)
Definition finite_laws_are_null : Prop := forall E, finite_null_law E -> null_law E.

(** A finitely supported law on [0, 1] is a law with its mean. *)
Definition finite_laws_have_their_mean : Prop :=
  forall E, finite_law (fun x => 0 <= x <= 1) E -> law_with_mean (E (fun x => x)) E.

(** Something has the properties asked of the uniform variable. *)
Definition uniform_exists : Prop := exists P, uniform P.

(** A rule is valid for all null laws exactly when it is for the finitely supported ones. *)
Definition finite_laws_suffice : Prop := forall n F, merger n F <-> finite_merger n F.

(** Half of K_n is not a p-value, for any n. *)
Definition half_K_is_invalid : Prop := forall n, ~ merger n (fun x => K x / 2).

(** For the one observation 1, the one-sided interval runs from alpha_L, left out, up to 1. It does not cover at any
    level below alpha_L. *)
Definition coverage_is_sharp : Prop :=
  forall alpha_L, 0 < alpha_L < 1 ->
    (forall mu, interval alpha_L 0 [1] mu <-> alpha_L < mu <= 1) /\
    (forall alpha, alpha < alpha_L -> ~ covers 1 (interval alpha_L 0) alpha).

(** With the tail levels 4/5 and 0, the interval of the sample (0, 1) leaves out the sample mean. This refutes the last
    clause of Theorem 5.1. *)
Definition interval_can_miss_the_sample_mean : Prop := ~ interval (4 / 5) 0 [0; 1] (1 / 2).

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

(** Lemma 3.4 [lem:ad-levelset]. At a mixed point, K_2^ad rejects exactly when b reaches B_alpha(a), which takes the two
    stated values at 0 and 1, and decreases strictly on all a >= 0 (more than the paper says). K_2^ad is symmetric and
    nonincreasing. *)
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

(** Theorem 3.7 [thm:Kad-optimality]. No merger below K_2 goes under K_2^ad anywhere, and K_2^ad is admissible and below
    K_2. A merger below K_2 equals K_2^ad unless K_2^ad strictly dominates it, so no other is admissible. *)
Definition Kad_is_optimal : Prop :=
  (forall F, finite_merger 2 F -> dominates 2 F K -> dominates 2 Kad_rule F) /\
  admissible 2 Kad_rule /\ dominates 2 Kad_rule K /\
  (forall F, finite_merger 2 F -> dominates 2 F K -> ~ strictly_dominates 2 Kad_rule F ->
     forall x, input 2 x -> F x = Kad_rule x).

(** Corollary 3.8 [cor:golden-cap]. Above a mixed point, where min >= a and max >= b, K_2 may be capped at K_2^ad(a, b)
    and at nothing lower. At (1/2, 2) that cap is the golden section. *)
Definition golden_cap : Prop :=
  (forall a b, 0 <= a < 1 -> 1 < b ->
     (forall x y, cone [a; b] [x; y] <-> a <= Rmin x y /\ b <= Rmax x y) /\
     merger 2 (capped [a; b] (Kad a b)) /\
     (forall t, t < Kad a b -> ~ finite_merger 2 (capped [a; b] t))) /\
  Kad (1 / 2) 2 = (sqrt 5 - 1) / 2.

(** Proposition 3.9 [prop:ad-maxgap]. The greatest value of K_2 - K_2^ad, and the two points that attain it. That no
    other point does is more than the paper states. *)
Definition largest_gap : Prop :=
  let gap := (2 * sqrt 3 - 3) / 9 in
  let a := (3 - sqrt 3) / 2 in
  let b := sqrt 3 in
  0 <= a /\ 0 <= b /\
  forall x y, 0 <= x -> 0 <= y ->
    K [x; y] - Kad x y <= gap /\ (K [x; y] - Kad x y = gap <-> (x = a /\ y = b) \/ (x = b /\ y = a)).

(** * Section 4 *)

(** Theorem 4.1 [thm:Kbar-validity]. For n >= 2, K-bar is a merger that is at most K_n, and smaller at the points
    (a, b, 1, ..., 1) with 0 < a < 1 < b. It strictly dominates K_n, which is therefore not admissible. *)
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
    capacity alpha, which some null attains. So self-calibration, which takes that capacity at the level K_n(x), returns
    K_n(x). *)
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
    unless u = 1. So at some input it beats K_n almost surely, which makes K_n inadmissible among randomized mergers. *)
Definition KPi_improves_K : Prop :=
  forall n,
    (forall P, uniform P -> randomized_valid_for null_law P n KPi) /\
    (forall x u, input n x -> 0 <= u <= 1 -> KPi x u <= K x /\ (upper_orthant x -> u < 1 -> KPi x u < K x)) /\
    (exists x, input n x /\ forall u, 0 <= u < 1 -> KPi x u < K x).

(** * Section 5 *)

(** Theorem 5.1 [thm:CI]. The interval misses the mean with probability at most alpha_L + alpha_U, and so at most any
    greater alpha. The theorem's last clause, that the interval contains the sample mean, is left out: a tail level
    above 1/2 can make it false, as [interval_can_miss_the_sample_mean] shows. *)
Definition interval_covers : Prop :=
  forall n alpha_L alpha_U, 0 <= alpha_L -> 0 <= alpha_U -> alpha_L + alpha_U < 1 ->
    covers n (interval alpha_L alpha_U) (alpha_L + alpha_U).

(** * Beyond the paper *)

(** Theorem A [beyond:every-n]. Let n >= 2, B > 1 and (B + 2)/(2B + 1) <= a < 1. On the cone above (a, B, ..., B), K_n
    stays valid when capped at [corner_cap], which is below its value at that point. So for every n >= 2 a symmetric
    nonincreasing merger strictly dominates K_n. *)
Definition monotone_improvement : Prop :=
  forall n, (2 <= n)%nat ->
    (forall a B, 1 < B -> (B + 2) / (2 * B + 1) <= a < 1 ->
       let x := a :: repeat B (n - 1) in
       let H := capped x (corner_cap n a B) in
       corner_cap n a B < K x /\ merger n H /\ symmetric n H /\ nonincreasing n H /\ strictly_dominates n H K) /\
    (exists H, merger n H /\ symmetric n H /\ nonincreasing n H /\ strictly_dominates n H K).

(** Theorem B, in its first three rows [beyond:certified-caps]. Each of these caps is below K_n(x), and gives a
    symmetric nonincreasing merger that strictly dominates K_n. The values of K_n(x), and the rows with n >= 5, are not
    stated here. *)
Definition certified_caps : Prop :=
  let improves x t :=
    let n := length x in
    let H := capped x t in
    t < K x /\ merger n H /\ symmetric n H /\ nonincreasing n H /\ strictly_dominates n H K in
  improves [1 / 2; 2; 2] (7 / 20) /\ improves [1 / 2; 1 / 2; 70] (1 / 40) /\ improves [1 / 2; 2; 2; 2] (21 / 100).

(** Theorem C [beyond:interval-every-n]. Let n >= 2, alpha_L > 0 and 0 <= alpha_U < 1 - alpha_L. For some x, which the
    proof takes from Theorem A, [raised_interval] covers as Gaffke's interval does. It lies inside that interval by
    definition, and is a nonempty interval on every sample. On some sample its lower end e is higher. *)
Definition shorter_interval : Prop :=
  forall n alpha_L alpha_U, (2 <= n)%nat -> 0 < alpha_L -> 0 <= alpha_U < 1 - alpha_L ->
    exists x, let J := raised_interval x alpha_L alpha_U in
      covers n J (alpha_L + alpha_U) /\
      (forall s, sample n s -> (exists mu, J s mu) /\ forall a b mu, J s a -> J s b -> a <= mu <= b -> J s mu) /\
      (exists s L e U, sample n s /\ lower_end alpha_L s L /\ upper_end alpha_U s U /\
         L < e < U /\ forall mu, J s mu <-> e < mu < U).

(** Theorem C at n = 3 and 95% [beyond:interval]. Raise the lower end to e(s), the smaller of twice the least
    observation and 1/70 of the greatest, and lower the upper end to 1 - e(1 - s). The interval still covers, and for
    one sample it loses the point 1/70, which Gaffke's open interval holds. The digits of Gaffke's lower end are not
    stated. *)
Definition shorter_interval_at_three : Prop :=
  let e s := Rmin (2 * fold_right Rmin 1 s) (fold_right Rmax 0 s / 70) in
  let I := interval (1 / 40) (1 / 40) in
  let J s mu := I s mu /\ (0 < mu -> e s < mu) /\ (mu < 1 -> mu < 1 - e (reflected s)) in
  let s := [1 / 140; 1 / 140; 1] in
  covers 3 J (1 / 20) /\ e s = 1 / 70 /\ I s (1 / 70) /\ ~ J s (1 / 70).

(** * Other claims of the paper *)

(** [text:K-nonincreasing] Raising inputs cannot raise K_n, which is 1 on the unit cube. *)
Definition K_is_nonincreasing : Prop := forall n, nonincreasing n K /\ forall x, sample n x -> K x = 1.

(** [eq:pointwise] At each point the bounds of Theorem 2.2 say that K_n is at most SymPol's p-value, and so it is. Hence
    K_n rejects whenever SymPol does, and at least as often under independent inputs of any laws, null or not. *)
Definition K_is_below_SymPol : Prop :=
  let any_law E := expectation E /\ forall f c, payoff f -> (forall x, f x <= c) -> E f <= c in
  forall n,
    (forall x, input n x ->
       (K x <= p_SP x <-> forall k, (k <= n)%nat -> K x * mean_product k x <= 1) /\
       K x <= p_SP x /\ forall alpha, p_SP x <= alpha -> K x <= alpha) /\
    (forall laws alpha, independent n any_law laws ->
       Pr laws (fun x => input n x /\ p_SP x <= alpha) <= Pr laws (fun x => K x <= alpha)).

(** [eq:K1-adm] K_1 is min(1, 1/x). It is admissible and lies below every merger. A merger equals K_1 unless K_1
    strictly dominates it, so no other is admissible. *)
Definition one_input : Prop :=
  (forall x, K [x] = 1 / Rmax 1 x) /\ admissible 1 K /\
  (forall F, finite_merger 1 F -> dominates 1 K F) /\
  (forall F, finite_merger 1 F -> ~ strictly_dominates 1 K F -> forall x, input 1 x -> F x = K x).

(** [eq:ad-K2] The closed form of K_2. *)
Definition two_inputs : Prop :=
  forall a b, a <= b ->
    K [b; a] = K [a; b] /\ (b <= 1 -> K [a; b] = 1) /\
    (a < 1 < b -> K [a; b] = 1 - (b - 1) ^ 2 / (b * (b - a))) /\ (1 <= a -> K [a; b] = 1 / (a * b)).

(** [eq:ad-tau] The quadratic's roots are tau and one below 1. Tau is at least b, and equals it only at a = 0. *)
Definition tau_is_the_larger_root : Prop :=
  forall a b, 0 <= a < 1 -> 1 < b ->
    (exists r, r < 1 /\ forall t, t ^ 2 - b * (1 + a) * t + a * b = (t - r) * (t - tau a b)) /\
    b <= tau a b /\ (tau a b = b <-> a = 0).

(** [def:Kad] K_2^ad is K_2(0, tau) at a mixed point and K_2 elsewhere, with values in [0, 1]. *)
Definition Kad_by_cases : Prop :=
  forall a b, 0 <= a <= b ->
    Kad b a = Kad a b /\ 0 <= Kad a b <= 1 /\
    (a < 1 < b -> Kad a b = 2 / tau a b - 1 / tau a b ^ 2 /\ Kad a b = K [0; tau a b]) /\
    (~ a < 1 < b -> Kad a b = K [a; b]).

(** [eq:ad-neutral] Inputs equal to 1 drop out. *)
Definition ones_are_neutral : Prop := forall x k, K (x ++ ones k) = K x.

(** [text:Kbar-not-monotone] K-bar is symmetric, and from n = 3 on it is not nonincreasing. *)
Definition Kbar_is_not_monotone : Prop := forall n, symmetric n Kbar /\ ((3 <= n)%nat -> ~ nonincreasing n Kbar).

(** [eq:ad-capacity-extreme] The probabilities of a set under all product nulls, and under products of elementary laws,
    have the same upper bounds. So the laws of Definitions.v give every Borel set the capacity that the paper gives
    it. *)
Definition capacity_needs_only_elementary_laws : Prop :=
  forall n event c,
    capacity_at_most n event c <-> forall laws, independent n elementary_law laws -> Pr laws event <= c.

(** Proposition 4.3 [prop:ad-capacity]. Validity and domination, in terms of rejection regions. *)
Definition rejection_regions : Prop :=
  forall n F, (forall x, input n x -> 0 <= F x <= 1) ->
    (merger n F <-> forall alpha, 0 <= alpha <= 1 -> capacity_at_most n (fun x => F x <= alpha) alpha) /\
    forall G, dominates n G F <-> forall alpha x, 0 <= alpha <= 1 -> input n x -> F x <= alpha -> G x <= alpha.

(** Theorem 4.4 [thm:ad-local-capacity]. A merger is admissible exactly when no rejection region has room for one more
    point. The competitors may be any class that holds F and F lowered at a point; the paper's are the Borel rules. *)
Definition admissibility_is_local : Prop :=
  forall n F class, merger n F -> holds_lowerings class eq F -> (admissible_among class n F <-> no_room eq n F).

(** Corollary 4.5 [cor:ad-monotone-capacity]. Among the nonincreasing rules of such a class, take the points above x
    for the one point; among symmetric ones too, the cone above x. The last asks that F be symmetric, which the paper
    leaves unsaid. *)
Definition monotone_admissibility_is_local : Prop :=
  forall n F class, merger n F -> nonincreasing n F ->
    (holds_lowerings class (Forall2 Rle) F ->
       (admissible_among (fun G => class G /\ nonincreasing n G) n F <-> no_room (Forall2 Rle) n F)) /\
    (holds_lowerings class cone F -> symmetric n F ->
       (admissible_among (fun G => class G /\ symmetric n G /\ nonincreasing n G) n F <-> no_room cone n F)).

(** Proposition 4.6 [prop:ad-self-calibration]. The size c of a merger is nondecreasing and at most the level, and
    c(F) is a merger below F. So it equals F if F is admissible. That is among all rules here; but c is monotone, so
    c(F) is Borel if F is, and the paper's form follows from the clauses before. *)
Definition self_calibration : Prop :=
  forall n F, finite_merger n F -> exists c : R -> R,
    (forall alpha, capacity n (fun x => F x <= alpha) (c alpha)) /\
    (forall alpha beta, alpha <= beta -> c alpha <= c beta) /\ (forall alpha, 0 <= alpha <= 1 -> c alpha <= alpha) /\
    merger n (fun x => c (F x)) /\ dominates n (fun x => c (F x)) F /\
    (admissible n F -> forall x, input n x -> c (F x) = F x).

(** Proposition 4.8 [prop:ad-witness]. A merger is admissible if, at each level q below F(x), some product null gives
    more than q to the rejection region with x added. *)
Definition witnesses_give_admissibility : Prop :=
  forall n F, finite_merger n F ->
    (forall x q, input n x -> 0 <= q < F x ->
       exists laws, independent n null_law laws /\ q < Pr laws (fun y => F y <= q \/ x = y)) ->
    admissible n F.

(** [eq:ad-K-product-orthant] On the upper orthant K_n is the reciprocal of the product, which is m_n. *)
Definition K_on_the_upper_orthant : Prop := forall x, upper_orthant x -> K x = 1 / product x /\ K x = atom_bound x.

(** Proposition 4.14 [prop:ad-KPi-optimality]. At a point of the upper orthant no randomized merger rejects more often
    than K^Pi does. One that is nondecreasing in u is at least u K_n(x); for every u, not only almost every. *)
Definition uniform_factor_is_optimal : Prop :=
  forall P n x, uniform P -> input n x -> upper_orthant x ->
    (forall alpha, 0 <= alpha <= 1 -> P (fun u => u * K x <= alpha) = Rmin 1 (alpha / K x)) /\
    forall F, randomized_valid_for finite_null_law P n F ->
      (forall alpha, 0 <= alpha <= 1 -> phi P F alpha x <= Rmin 1 (alpha / K x)) /\
      ((forall u v, 0 <= u <= v -> v <= 1 -> F x u <= F x v) -> forall u, 0 <= u <= 1 -> u * K x <= F x u).

(** Corollary 5.4 [cor:CIcontain]. Gaffke's interval lies inside SymPol's. The ends of the latter are maxima of k-th
    roots, so the comparison is written with k-th powers. *)
Definition interval_is_inside_SymPol : Prop :=
  forall n x alpha_L alpha_U, sample n x -> 0 <= alpha_L -> 0 <= alpha_U -> alpha_L + alpha_U < 1 ->
    exists L U, lower_end alpha_L x L /\ upper_end alpha_U x U /\ 0 <= L <= U /\ U <= 1 /\
      forall k, (1 <= k <= n)%nat ->
        alpha_L * mean_product k x <= L ^ k /\ alpha_U * mean_product k (reflected x) <= (1 - U) ^ k.

(** [text:interval-nonempty] The interval is never empty. *)
Definition interval_is_nonempty : Prop :=
  forall n x alpha_L alpha_U, sample n x -> 0 <= alpha_L -> 0 <= alpha_U -> alpha_L + alpha_U < 1 ->
    exists mu, interval alpha_L alpha_U x mu.

(** [text:product-rule] The reciprocal of the product, cut off at 1, is a merger. It is K_n on the upper orthant. *)
Definition product_rule : Prop :=
  let F x := 1 / Rmax 1 (product x) in (forall n, merger n F) /\ forall x, upper_orthant x -> F x = K x.

(** [text:sidak-form] With one input M >= 1 and the other n - 1 at 0, K_n is Sidak's correction of 1/M. *)
Definition Sidak_form : Prop := forall n M, (1 <= n)%nat -> 1 <= M -> K (M :: repeat 0 (n - 1)) = 1 - (1 - 1 / M) ^ n.
