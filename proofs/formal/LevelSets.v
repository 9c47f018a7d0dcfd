(** Lemmas 3.4 and 3.5. A mixed point (a, b) has K_2^ad = 1 - s^2, where s solves b (1 - s) (1 + a s) = 1. *)

From Gaffke Require Export Statements PValue.

Lemma Kad_symmetric x y : Kad x y = Kad y x.
Proof. unfold Kad. now rewrite Rmin_comm, Rmax_comm. Qed.

Lemma Kad_low x y : x <= 1 -> y <= 1 -> Kad x y = 1.
Proof. intros. unfold Kad. now rewrite holds_true by now apply Rmax_lub. Qed.

Lemma Kad_high x y : 1 <= x -> 1 <= y -> Kad x y = 1 / (x * y).
Proof.
  intros. unfold Kad, Rmin, Rmax.
  destruct (Rle_dec x y); cases; try lra; try (field; lra). replace (x * y) with 1 by nra. lra.
Qed.

Lemma Kad_mixed a b : a < 1 < b -> Kad a b = 2 / tau a b - 1 / tau a b ^ 2.
Proof. intros. unfold Kad. rewrite Rmin_left, Rmax_right by lra. cases; lra. Qed.

Lemma tau_root a b : 0 <= a < 1 -> 1 < b -> tau a b ^ 2 - b * (1 + a) * tau a b + a * b = 0 /\ b <= tau a b.
Proof.
  intros Ha Hb. unfold tau. set (d := b ^ 2 * (1 + a) ^ 2 - 4 * a * b).
  assert (Hd : (b * (1 - a)) ^ 2 <= d) by (assert (0 <= a * b) by nra; unfold d; nra).
  pose proof (pow2_ge_0 (b * (1 - a))). pose proof (sqrt_sqrt d ltac:(lra)) as Hroot. pose proof (sqrt_pos d).
  set (r := sqrt d) in *. split; [unfold d in Hroot; lra|].
  enough (b * (1 - a) <= r) by lra. apply Rsqr_incr_0_var; [unfold Rsqr; lra | easy].
Qed.

Lemma Kad_level a b : 0 <= a < 1 -> 1 < b ->
  exists s, 0 < s < 1 /\ Kad a b = 1 - s ^ 2 /\ b * ((1 - s) * (1 + a * s)) = 1.
Proof.
  intros Ha Hb. rewrite Kad_mixed by lra. destruct (tau_root a b Ha Hb) as [Hroot Ht]. set (t := tau a b) in *.
  assert (0 < 1 / t < 1) by (split; [apply lt_div | apply div_lt]; lra).
  exists (1 - 1 / t). split; [lra|]. split; [field; lra|]. field_simplify_eq; lra.
Qed.

Lemma Kad_range x y : 0 <= x -> 0 <= y -> 0 < Kad x y <= 1.
Proof.
  assert (Hordered : forall a b, 0 <= a <= b -> 0 < Kad a b <= 1).
  { intros a b H. destruct (Rle_dec b 1); [rewrite Kad_low; lra|]. destruct (Rle_dec 1 a).
    - rewrite Kad_high by lra. split; [apply lt_div | apply div_le]; nra.
    - destruct (Kad_level a b) as (s & Hs & -> & _); nra. }
  intros. destruct (Rle_dec x y); [|rewrite Kad_symmetric]; apply Hordered; lra.
Qed.

Lemma level_root alpha : 0 < alpha < 1 -> 0 < sqrt (1 - alpha) < 1 /\ alpha = 1 - sqrt (1 - alpha) ^ 2.
Proof. intros. pose proof (sqrt_sqrt (1 - alpha)). pose proof (sqrt_lt_R0 (1 - alpha)). nra. Qed.

Lemma Kad_rejects_mixed a b s : 0 <= a < 1 -> 1 < b -> 0 < s < 1 ->
  Kad a b <= 1 - s ^ 2 <-> 1 <= b * ((1 - s) * (1 + a * s)).
Proof.
  intros Ha Hb Hs. destruct (Kad_level a b Ha Hb) as (r & Hr & -> & Hroot).
  replace (b * ((1 - s) * (1 + a * s))) with (1 + (r - s) * (b * (1 - a + a * (r + s)))) by lra.
  assert (0 < b * (1 - a + a * (r + s))) by (apply Rmult_lt_0_compat; nra).
  set (slope := b * _) in * |- *. clear Hroot. split; intros; assert (s <= r) by nra; nra.
Qed.

(** The whole rejection region in one formula, which shows that it is an upper set. *)
Lemma Kad_rejects a b s : 0 <= a <= b -> 0 < s < 1 ->
  Kad a b <= 1 - s ^ 2 <-> 1 <= b * ((1 - s) * (Rmax 1 a + a * s)).
Proof.
  intros Hab Hs. destruct (Rle_dec b 1); [|destruct (Rle_dec 1 a)].
  - rewrite Kad_low, Rmax_left by lra. assert (0 <= a * s <= s) by nra.
    assert (0 <= (1 - s) * (1 + a * s) < 1) by nra. nra.
  - rewrite Kad_high, Rmax_right by lra. assert (Hp : 0 < a * b) by nra. pose proof (div_mul 1 (a * b) Hp).
    split; intros; [nra | apply div_le; lra].
  - rewrite Rmax_left by lra. apply Kad_rejects_mixed; lra.
Qed.

Lemma Kad_antitone x y x' y' : 0 <= x <= x' -> 0 <= y <= y' -> Kad x' y' <= Kad x y.
Proof.
  assert (Hordered : forall a b a' b', 0 <= a <= b -> a' <= b' -> a <= a' -> b <= b' -> Kad a' b' <= Kad a b).
  { intros a b a' b' ? ? ? ?. pose proof (Kad_range a b). pose proof (Kad_range a' b').
    destruct (Req_dec (Kad a b) 1); [lra|]. destruct (level_root (Kad a b)) as [Hs Hlevel]; [lra|].
    set (s := sqrt _) in *. rewrite Hlevel. apply Req_le, Kad_rejects in Hlevel; [|easy..]. apply Kad_rejects; [lra..|].
    eapply Rle_trans; [apply Hlevel|]. pose proof (Rmax_l 1 a). pose proof (Rle_max_compat_l a a' 1).
    apply Rmult_le_compat; [lra | apply Rmult_le_pos | lra | apply Rmult_le_compat_l]; nra. }
  intros. destruct (Rle_dec x y); [|rewrite (Kad_symmetric x)];
    (destruct (Rle_dec x' y'); [|rewrite (Kad_symmetric x')]); apply Hordered; lra.
Qed.

Theorem Kad_level_sets_proved : Kad_level_sets.
Proof.
  split; [|split; [apply Kad_symmetric | apply Kad_antitone]].
  intros alpha Halpha. destruct (level_root alpha Halpha) as [Hs Hlevel]. unfold boundary.
  set (s := sqrt _) in *. clearbody s. subst alpha. cbv zeta.
  assert (Hpos : forall a, 0 <= a -> 0 < (1 - s) * (1 + a * s)) by (intros; apply Rmult_lt_0_compat; nra).
  split; [|split; [|split; field; nra]].
  - intros a b Ha Hb. rewrite Kad_rejects_mixed by easy. specialize (Hpos a (proj1 Ha)).
    pose proof (div_mul 1 _ Hpos). split; intros; [now apply div_le | nra].
  - intros a a' Ha. apply div_lt_div; try (apply Hpos; lra). assert (a * s < a' * s) by nra. nra.
Qed.

Lemma gap_formula a b s : 0 <= a < 1 -> 1 < b -> 0 < s < 1 -> b * ((1 - s) * (1 + a * s)) = 1 ->
  let D := 1 - a * ((1 - s) * (1 + a * s)) in
  0 < D /\ (K [a; b] - (1 - s ^ 2)) * D = a * (1 - a) * (s ^ 2 * (1 - s)).
Proof.
  intros Ha Hb Hs Hroot D. assert (0 < (1 - s) * (1 + a * s) < 1) by nra.
  assert (HD : 0 < D) by (unfold D; nra). split; [easy|]. rewrite K_two_mixed by lra.
  replace b with (1 / ((1 - s) * (1 + a * s))) by (field_simplify_eq; nra). unfold D in *. field. repeat split; nra.
Qed.

Lemma Kad_unmixed x y : x <= 1 /\ y <= 1 \/ 1 <= x /\ 1 <= y -> Kad x y = K [x; y].
Proof. intros [[]|[]]; [now rewrite Kad_low, K_two_low | now rewrite Kad_high, K_two_high]. Qed.

Theorem Kad_dominates_K_proved : Kad_dominates_K.
Proof.
  assert (Hordered : forall a b, 0 <= a <= b -> Kad a b <= K [a; b] /\ (Kad a b < K [a; b] <-> 0 < a < 1 /\ 1 < b)).
  { intros a b H. destruct (classic (a < 1 < b)); [|rewrite Kad_unmixed; lra].
    destruct (Kad_level a b) as (s & Hs & -> & Hroot); [lra..|].
    destruct (gap_formula a b s) as [HD Hgap]; [lra..|]. set (D := 1 - a * _) in *. clearbody D. clear Hroot.
    assert (Hw : 0 < s ^ 2 * (1 - s)) by (apply Rmult_lt_0_compat; nra). destruct (Req_dec a 0) as [->|].
    - assert (K [0; b] = 1 - s ^ 2) by (apply Rmult_eq_reg_r with D; lra). lra.
    - assert (0 < a * (1 - a) * (s ^ 2 * (1 - s))) by (apply Rmult_lt_0_compat; nra).
      assert (1 - s ^ 2 < K [a; b]) by (apply Rmult_lt_reg_r with D; lra). lra. }
  intros x y Hx Hy. unfold Rmin, Rmax. destruct (Rle_dec x y); [|rewrite Kad_symmetric, K_swap]; apply Hordered; lra.
Qed.

Lemma Kad_rule_dominates : dominates 2 Kad_rule K.
Proof. intros z (x & y & -> & Hx & Hy)%input_two. now apply Kad_dominates_K_proved. Qed.
