(** The closed forms of K and of K_2^ad, as the paper states them. *)

From Gaffke Require Import LevelSets PointMass.

Theorem K_is_nonincreasing_proved : K_is_nonincreasing.
Proof. split; [intros x y _; apply K_below|]. intros x [_ H]. apply K_all_low. revert H. now apply Forall_impl. Qed.

Theorem ones_are_neutral_proved : ones_are_neutral.
Proof. exact K_ones. Qed.

Theorem K_on_the_upper_orthant_proved : K_on_the_upper_orthant.
Proof. intros x H. now rewrite atom_bound_upper, K_upper. Qed.

Theorem two_inputs_proved : two_inputs.
Proof.
  intros a b H. repeat split; intros; [apply K_swap | apply K_two_low | apply K_two_mixed | apply K_two_high]; lra.
Qed.

Theorem Sidak_form_proved : Sidak_form.
Proof.
  intros [|n] M Hn HM; [lia|]. replace (S n - 1)%nat with n by lia. clear Hn. induction n as [|n IH]; cbn [repeat].
  - rewrite K_one, Rmax_right by easy. ring.
  - rewrite K_swap, K_average, IH, K_all_low by (try apply (Forall_repeat _ 0 (S n)); lra).
    unfold chance. simpl. field. lra.
Qed.

Theorem tau_is_the_larger_root_proved : tau_is_the_larger_root.
Proof.
  intros a b Ha Hb. destruct (tau_root a b Ha Hb) as [Hroot Hle]. set (T := tau a b) in *. clearbody T.
  split; [exists (b * (1 + a) - T); split; [nra | intros; lra] | split; [easy|]].
  split; intros ->; [apply Rmult_eq_reg_r with (b * (b - 1))|]; nra.
Qed.

Theorem Kad_by_cases_proved : Kad_by_cases.
Proof.
  intros a b H. pose proof (Kad_range a b). split; [apply Kad_symmetric|]. split; [lra|].
  split; intros; [|apply Kad_unmixed; lra]. destruct (tau_root a b) as [_ ?]; [lra..|].
  rewrite Kad_mixed, K_two_mixed by lra. split; [easy | field; lra].
Qed.
