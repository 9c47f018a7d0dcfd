(** Proposition 3.9. The shortfall from the largest gap is a sum of two squares with positive weights. *)

From Gaffke Require Import LevelSets.

Lemma root_three : sqrt 3 * sqrt 3 = 3 /\ 17 / 10 < sqrt 3 < 18 / 10.
Proof. pose proof (sqrt_sqrt 3). pose proof (sqrt_pos 3). nra. Qed.

Lemma mixed_gap a b : 0 <= a < 1 -> 1 < b ->
  K [a; b] - Kad a b <= (2 * sqrt 3 - 3) / 9 /\
  (K [a; b] - Kad a b = (2 * sqrt 3 - 3) / 9 <-> a = (3 - sqrt 3) / 2 /\ b = sqrt 3).
Proof.
  intros Ha Hb. destruct (Kad_level a b Ha Hb) as (s & Hs & -> & Hroot).
  destruct (gap_formula a b s Ha Hb Hs Hroot) as [HD Hgap]. destruct root_three as [Hr Hrange].
  set (r := sqrt 3) in *. set (gap := K _ - _) in *. clearbody r gap. set (D := 1 - a * _) in *.
  set (u := (2 * r - 3) / 9 * (1 - a * (1 + s)) ^ 2). set (w := (s - r / 3) ^ 2 * (s + 2 * r / 3 - 1)).
  assert (Hsquares : ((2 * r - 3) / 9 - gap) * D = u + a * (1 - a) * w).
  { rewrite Rmult_minus_distr_r, Hgap. unfold u, w, D. field [Hr]. }
  assert (Hu : 0 <= u) by (apply Rmult_le_pos; [lra | apply pow2_ge_0]).
  assert (Hw : 0 <= a * (1 - a) * w) by (apply Rmult_le_pos; [nra | apply Rmult_le_pos; [apply pow2_ge_0 | lra]]).
  split; [apply Rmult_le_reg_r with D; lra | split].
  - intros ->. assert (Hu0 : u = 0) by lra. assert (Hw0 : a * (1 - a) * w = 0) by lra.
    assert (Has : 1 - a * (1 + s) = 0).
    { apply Rmult_integral in Hu0 as [|Hu0]; [lra|]. apply Rsqr_0_uniq. unfold Rsqr. lra. }
    assert (Hsr : s = r / 3).
    { apply Rmult_integral in Hw0 as [Hw0|Hw0]; [clear - Hw0 Has Ha; apply Rmult_integral in Hw0 as []; nra|].
      apply Rmult_integral in Hw0 as [Hw0|]; [|lra]. apply Rminus_diag_uniq, Rsqr_0_uniq. unfold Rsqr. lra. }
    clear - Has Hsr Hr Hrange Hroot. subst s.
    assert (a = (3 - r) / 2) by (apply Rmult_eq_reg_r with (1 + r / 3); lra). subst a. split; [easy|].
    replace ((1 - r / 3) * (1 + (3 - r) / 2 * (r / 3))) with (r / 3) in Hroot by field [Hr].
    apply Rmult_eq_reg_r with (r / 3); lra.
  - intros [Ea Eb]. assert (Hsr : s = r / 3).
    { assert (Hfactor : (r / 3 - s) * (r * (1 - a + a * (r / 3 + s))) = b * ((1 - s) * (1 + a * s)) - 1)
        by (rewrite Ea, Eb; field [Hr]).
      rewrite Hroot, Rminus_diag_eq with (r1 := 1) (r2 := 1) in Hfactor by easy.
      apply Rmult_integral in Hfactor as [|Hfactor]; [lra|]. apply Rmult_integral in Hfactor as []; [lra|].
      assert (0 <= a * (r / 3 + s)) by (apply Rmult_le_pos; lra). lra. }
    assert (u + a * (1 - a) * w = 0) by (unfold u, w; rewrite Ea, Hsr; field [Hr]).
    apply Rmult_eq_reg_r with D; lra.
Qed.

Theorem largest_gap_proved : largest_gap.
Proof.
  destruct root_three as [_ Hrange]. split; [lra | split; [lra|]]. intros x y Hx Hy.
  destruct (classic (x < 1 < y)); [|destruct (classic (y < 1 < x))].
  - destruct (mixed_gap x y) as [? ->]; lra.
  - rewrite K_swap, Kad_symmetric. destruct (mixed_gap y x) as [? ->]; lra.
  - rewrite Kad_unmixed; lra.
Qed.
